import { defaultMethods } from "../../../ts/server/proxy/defaultMethods.js";
import { startBackend } from "../../server/backend.js";
import { everyService } from "../everyService.js";

/** The routes, the server's own JSON-RPC methods, and those that it passes on by default. */
export async function listRoutes(rpcUrl: string): Promise<string[]> {
  const { app, backend, stop } = await startBackend({ variables: everyService(rpcUrl) });
  await stop();
  const [off] = Object.entries(backend.settings).find(([name, value]) => !value && isService(name)) ?? [];
  if (off) throw new Error(`The service "${off}" is off, so its routes would be missed. Add it to everyService.ts.`);
  // Hono lists middleware under ALL.
  const routes = app.routes.filter(({ method }) => method !== "ALL");
  return [
    ...routes.map(({ method, path }) => `route ${path} ${method}`),
    ...backend.methods.entries().map(([name]) => `method ${name}`),
    ...defaultMethods.map((name) => `passed on ${name}`),
  ];
}

const isService = (setting: string) => !["databaseUrl", "trustedProxies"].includes(setting);
