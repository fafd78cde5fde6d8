import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { getRequestListener } from "@hono/node-server";
import { type AppOptions, createApp } from "../../server/index.js";
import { CliError } from "../CliError.js";

const host = "127.0.0.1";

/** Serves the Mortise server on loopback. */
export async function startServer(port: number, options: AppOptions) {
  const server = createServer(getRequestListener(createApp(options).fetch, { overrideGlobalObjects: false }));
  try {
    await once(server.listen(port, host), "listening");
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw new CliError(
      code === "EADDRINUSE"
        ? `Port ${port} is already in use. Stop what is listening on it, or pass a different --port.`
        : `Cannot listen on port ${port} (${message}). Pass a different --port.`,
    );
  }
  return {
    url: `http://${host}:${(server.address() as AddressInfo).port}`,
    async stop() {
      server.close().closeAllConnections();
      await once(server, "close");
    },
  };
}
