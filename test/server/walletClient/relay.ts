import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import { onTestFinished } from "vitest";

type Message = ReturnType<typeof JSON.parse>;

/** `forward` passes on the request's parameters as they then are. Answering with nothing gives a 503. */
type Interception = (params: Message, forward: () => Promise<Message>) => Promise<Message>;

/** Stands before a JSON-RPC server, and is faithful until a test tells it otherwise. */
export async function startRelay(target: string) {
  const interceptions = new Map<string, Interception>();
  const server = createServer(async (request, response) => {
    const message = JSON.parse(await text(request));
    const headers = { "content-type": "application/json", authorization: request.headers.authorization ?? "" };
    const forward = async () =>
      (await fetch(target, { method: "POST", headers, body: JSON.stringify(message) })).json();
    const reply = await (interceptions.get(message.method)?.(message.params[0], forward) ?? forward());
    response.writeHead(reply ? 200 : 503, { "content-type": "application/json" }).end(JSON.stringify(reply));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");

  /** Until the test ends, or the returned function is called. */
  function intercept(method: string, interception: Interception) {
    const restore = () => void interceptions.delete(method);
    interceptions.set(method, interception);
    onTestFinished(restore);
    return restore;
  }

  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    stop: () => server.close().closeAllConnections(),
    intercept,
    /** Changes the request on its way there, or the result on its way back. */
    lie: (method: string, { ask, answer }: Lie) =>
      intercept(method, async (params, forward) => {
        ask?.(params);
        const reply = await forward();
        if (reply.result) answer?.(reply.result);
        return reply;
      }),
  };
}

export type Lie = { ask?: (params: Message) => unknown; answer?: (result: Message) => unknown };
