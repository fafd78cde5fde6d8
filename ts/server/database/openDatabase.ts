import type { Logger } from "pino";
import type { Connection } from "./Database.js";

export type DatabaseLocation = { url: string } | { folder: string };

/** Opens a database and brings its tables up to date. Only the driver in use is loaded: PGlite is large. */
export async function openDatabase(location: DatabaseLocation, logger: Logger): Promise<Connection> {
  if ("url" in location) return (await import("./openPostgres.js")).openPostgres(location.url, logger);
  return (await import("./openPglite.js")).openPgliteFolder(location.folder);
}
