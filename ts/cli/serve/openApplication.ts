import { existsSync } from "node:fs";
import { mkdir, writeFile } from "node:fs/promises";
import { join, resolve } from "node:path";
import { type AppOptions, createApp, openDatabase, openServer, type Server } from "../../server/index.js";
import { CliError } from "../CliError.js";
import { formatFile } from "../dev/dataFolder.js";
import { lockFolder } from "../lockFolder.js";

type Options = AppOptions & Required<Pick<AppOptions, "settings" | "logger">>;

export interface Application {
  app: Server["app"];
  database: "none" | "pglite" | "postgresql";
  close(): Promise<void>;
}

/** The whole server on its database, or the proxy alone if the settings ask for nothing that keeps state. */
export async function openApplication(options: Options): Promise<Application> {
  const { databaseUrl: url, dataDir, adminKey, chains, login } = options.settings;
  if (!url && !adminKey && !login && chains.length === 0) {
    return { app: createApp(options), database: "none", async close() {} };
  }

  // On exit, because an embedded database is in use until then, however the server ends.
  if (!url) process.on("exit", await claimFolder(resolve(dataDir)));
  const connection = await openDatabase(url ? { url } : { folder: join(dataDir, "database") }, options.logger);
  const server = await openServer({ ...options, connection }).catch(async (error) => {
    await connection.close();
    throw error;
  });
  return {
    app: server.app,
    database: url ? "postgresql" : "pglite",
    close: () => server.close().finally(connection.close),
  };
}

async function claimFolder(folder: string): Promise<() => void> {
  // Its database has a key and a generous policy that were made for a local chain.
  if (existsSync(join(folder, formatFile))) {
    throw new CliError("MORTISE_DATA_DIR names a folder of `mortise dev`. Give the server a folder of its own.");
  }
  try {
    if (await mkdir(folder, { recursive: true, mode: 0o700 })) await writeFile(join(folder, ".gitignore"), "*\n");
    return lockFolder(folder, "server");
  } catch (error) {
    if (error instanceof CliError) throw error;
    throw new CliError(`Cannot use the folder that MORTISE_DATA_DIR names (${(error as NodeJS.ErrnoException).code}).`);
  }
}
