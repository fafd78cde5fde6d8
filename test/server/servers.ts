import { once } from "node:events";
import { createServer, type IncomingHttpHeaders, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import { onTestFinished, vi } from "vitest";
import { listen } from "../../ts/cli/serve/listen.js";
import { type AppOptions, createApp, createLogger, parseSettings, type Variables } from "../../ts/server/index.js";

export interface Received {
  url: string;
  headers: IncomingHttpHeaders;
  body: string;
  port: number | undefined;
}

export const answer = '{"jsonrpc":"2.0","id":1,"result":"0x1"}';

export const call = (method = "eth_chainId", id: unknown = 1, params: unknown[] = []) => ({
  jsonrpc: "2.0",
  id,
  method,
  params,
});

/** A node on loopback that behaves as told, and records what it is sent. It ends with the test. */
export async function startUpstream(
  respond: (response: ServerResponse, request: Received) => unknown = (response) => response.end(answer),
) {
  const received: Received[] = [];
  const server = createServer(async (request, response) => {
    const { url = "", headers, socket } = request;
    const seen = { url, headers, body: await text(request), port: socket.remotePort };
    received.push(seen);
    respond(response, seen);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const host = `127.0.0.1:${(server.address() as AddressInfo).port}`;
  const stop = () => server.close().closeAllConnections();
  onTestFinished(stop);
  return { host, url: `http://${host}`, received, stop };
}

/** The Mortise server on loopback. It ends with the test. */
export async function startServer(variables: Variables = {}, options: AppOptions = {}) {
  const log: string[] = [];
  const logger = createLogger("debug", { write: (line) => log.push(line) });
  const app = createApp({ settings: parseSettings(variables), logger, ...options });
  const { url, stop } = await listen(app.fetch, { host: "127.0.0.1", port: 0 });
  onTestFinished(async () => void (await stop(0)));
  return {
    app,
    url,
    stop,
    log,
    metrics: async () => (await fetch(`${url}/metrics`)).text(),
    rpc: (body: unknown, headers: Record<string, string> = {}) => postRpc(url, body, headers),
  };
}

/** Stops the clock that refills the rate limiter, for the rest of the test. */
export function freezeRates() {
  const clock = vi.spyOn(performance, "now").mockReturnValue(0);
  onTestFinished(() => clock.mockRestore());
}

/** A string goes as it is. */
export async function postRpc(url: string, body: unknown, headers: Record<string, string> = {}) {
  const response = await fetch(`${url}/rpc`, {
    method: "POST",
    headers: { "content-type": "application/json", ...headers },
    body: typeof body === "string" ? body : JSON.stringify(body),
    redirect: "manual",
  });
  const text = await response.text();
  return {
    status: response.status,
    headers: Object.fromEntries(response.headers),
    text,
    json: text && JSON.parse(text),
  };
}
