import { once } from "node:events";
import { createServer } from "node:http";
import { type AddressInfo, isIPv6, Server as NetServer } from "node:net";
import { getRequestListener } from "@hono/node-server";

export interface Listener {
  url: string;
  /** Stops accepting, and waits for the requests under way. Returns false if some had to be cut off. */
  stop(timeoutMs: number): Promise<boolean>;
}

const timeouts = {
  headersTimeout: 10_000,
  requestTimeout: 30_000,
  connectionsCheckingInterval: 1000,
  // Longer than the minute for which load balancers commonly reuse a connection.
  keepAliveTimeout: 65_000,
};

/** Serves an application over HTTP. Rejects with Node's own error if the address cannot be had. */
export async function listen(
  fetch: Parameters<typeof getRequestListener>[0],
  { host, port }: { host: string; port: number },
): Promise<Listener> {
  const handle = getRequestListener(fetch);
  let underWay = 0;
  let onDrained: (() => void) | undefined;

  function onClosed() {
    if (--underWay === 0) onDrained?.();
  }

  const server = createServer(timeouts, (request, response) => {
    underWay++;
    response.on("close", onClosed);
    // A connection that was busy when the stop began must not carry requests for ever.
    if (onDrained) response.setHeader("connection", "close");
    handle(request, response);
  });
  await once(server.listen(port, host), "listening");
  const bound = server.address() as AddressInfo;

  return {
    url: `http://${isIPv6(bound.address) ? `[${bound.address}]` : bound.address}:${bound.port}`,
    async stop(timeoutMs) {
      let timer: NodeJS.Timeout | undefined;
      // http's own close() also drops connections whose reply is written but not yet delivered.
      const closed = once(NetServer.prototype.close.call(server), "close");
      const drained = await new Promise<boolean>((resolve) => {
        onDrained = () => resolve(true);
        timer = setTimeout(resolve, timeoutMs, false);
        if (underWay === 0) onDrained();
      });
      clearTimeout(timer);
      server.close().closeAllConnections();
      await closed;
      return drained;
    },
  };
}
