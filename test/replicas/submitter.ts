// A whole server in a process of its own. It submits a call for each key that its parent sends, as a service would.
import type { Address } from "viem";
import { createLogger, openDatabase, openServer, parseSettings } from "../../ts/server/index.js";

const settings = parseSettings(process.env);
const logger = createLogger("silent");
const connection = await openDatabase({ url: settings.databaseUrl ?? "" }, logger);
const { backend, services } = await openServer({ connection, settings, logger });
const chain = backend.chains.get(31337);

process.on("disconnect", () => process.exit());
process.on("message", async ({ keys, to }: { keys: string[]; to: Address }) => {
  const submit = (key: string) => services.sender?.submit({ chain, service: "tests", key, to, data: "0x" });
  process.send?.(await Promise.all(keys.map(submit)));
});
process.send?.("ready");
