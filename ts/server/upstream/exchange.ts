import { type RequestOptions, request } from "node:http";
import { UpstreamError } from "./UpstreamError.js";

export interface ExchangeLimits {
  upstreamTimeoutMs: number;
  maxReplyBytes: number;
}

const decoder = new TextDecoder();

/** One HTTP request and its whole reply. The deadline covers everything from the wait for a socket to the last byte. */
export function exchange(
  options: RequestOptions,
  body: string,
  { upstreamTimeoutMs, maxReplyBytes }: ExchangeLimits,
): Promise<{ status: number; text: string }> {
  return new Promise((resolve, reject) => {
    const outgoing = request(options);
    const timer = setTimeout(
      () => fail(new UpstreamError("timeout", `No complete reply came within ${upstreamTimeoutMs} ms.`)),
      upstreamTimeoutMs,
    );

    function fail(error: UpstreamError) {
      clearTimeout(timer);
      reject(error);
      outgoing.destroy();
    }

    function failToConnect({ code = "no code" }: NodeJS.ErrnoException) {
      fail(new UpstreamError("unreachable", `The connection failed (${code}).`));
    }

    outgoing.on("error", failToConnect).on("response", (incoming) => {
      incoming.on("error", failToConnect);
      const status = incoming.statusCode as number;
      if (status >= 300 && status < 400) {
        return fail(new UpstreamError("redirect", "The reply is a redirect, which is never followed.", status));
      }
      const chunks: Buffer[] = [];
      let size = 0;
      incoming.on("data", (chunk: Buffer) => {
        size += chunk.length;
        if (size <= maxReplyBytes) chunks.push(chunk);
        else fail(new UpstreamError("too_large", `The reply is larger than ${maxReplyBytes} bytes.`, status));
      });
      incoming.on("end", () => {
        clearTimeout(timer);
        resolve({ status, text: decoder.decode(Buffer.concat(chunks)) });
      });
    });
    outgoing.end(body);
  });
}
