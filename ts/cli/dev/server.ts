import { createApp, parseSettings } from "../../server/index.js";
import { CliError } from "../CliError.js";
import { listen } from "../serve/listen.js";

/** The user's own variables stay out: they name real chains. */
const variables = { MORTISE_ALLOWED_ORIGINS: "*", MORTISE_RATE_PER_SECOND: "10000", MORTISE_RATE_BURST: "10000" };

/** Takes the port on loopback at once, and answers 503 until `open` is called. */
export async function startServer(port: number) {
  let app: ReturnType<typeof createApp> | undefined;
  const listener = await listen(
    (request, bindings) => app?.fetch(request, bindings) ?? Response.json({ status: "unavailable" }, { status: 503 }),
    { host: "127.0.0.1", port },
  ).catch(({ code, message }: NodeJS.ErrnoException) => {
    throw new CliError(
      code === "EADDRINUSE"
        ? `Port ${port} is already in use. Stop what is listening on it, or pass a different --port.`
        : `Cannot listen on port ${port} (${message}). Pass a different --port.`,
    );
  });
  return {
    url: listener.url,
    open({ rpcUrl }: { rpcUrl: string }, isReady: () => boolean) {
      app = createApp({ settings: parseSettings({ ...variables, ALCHEMY_API_URL: rpcUrl }), isReady });
    },
    // The chain has stopped by then, so no request is worth waiting for.
    stop: () => listener.stop(0),
  };
}
