import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";

export interface RelayedCall {
  method: string;
  params: unknown[];
}

/** Resolves to the body of the answer. `forward` asks the real upstream. Throwing cuts the connection. */
export type Interceptor = (call: RelayedCall, forward: () => Promise<string>) => Promise<string> | string;

export const result = (value: unknown) => JSON.stringify({ jsonrpc: "2.0", id: 1, result: value });
export const failure = (code: number, message: string) =>
  JSON.stringify({ jsonrpc: "2.0", id: 1, error: { code, message } });

/** Stands on loopback before a real node or bundler, and misbehaves for the methods that it is told to. */
export async function startRelay(upstreamUrl: string) {
  const interceptors = new Map<string, Interceptor>();
  const received: RelayedCall[] = [];
  const server = createServer(async (request, response) => {
    try {
      const body = await text(request);
      const call: RelayedCall = JSON.parse(body);
      received.push(call);
      const headers = { "content-type": "application/json" };
      const forward = async () => (await fetch(upstreamUrl, { method: "POST", headers, body })).text();
      response.end(await (interceptors.get(call.method)?.(call, forward) ?? forward()));
    } catch {
      response.destroy();
    }
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    on: (method: string, interceptor: Interceptor) => void interceptors.set(method, interceptor),
    paramsOf: (method: string) => received.filter((call) => call.method === method).map(({ params }) => params),
    reset() {
      interceptors.clear();
      received.length = 0;
    },
    stop: () => server.close().closeAllConnections(),
  };
}

export type Relay = Awaited<ReturnType<typeof startRelay>>;
