import { readFileSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { httpUrl } from "../../server/settings/fields.js";
import { loadVariables } from "../../server/settings/loadVariables.js";
import { SettingsError, SettingsReader } from "../../server/settings/SettingsReader.js";
import { CliError } from "../CliError.js";

export interface AdminTarget {
  serverUrl: URL;
  adminKey: string;
}

const serverUrl = httpUrl.refine((url) => !url.username && !url.password, "must have no user or password");
const adminKey = z.string().regex(/^[!-~]+$/, "must have no spaces or accents");
const stackFile = z.object({ serverUrl, adminKey });

/** The stack in `dataDir` if that is given, else the server that the variables name, else the stack in `.mortise`. */
export function findServer(dataDir: string | undefined): AdminTarget {
  return (dataDir === undefined ? readVariables() : undefined) ?? readStack(join(dataDir ?? ".mortise", "stack.json"));
}

function readVariables(): AdminTarget | undefined {
  try {
    const read = new SettingsReader(loadVariables());
    const url = read.one("MORTISE_URL", serverUrl.optional());
    return url && { serverUrl: url, adminKey: read.one("MORTISE_ADMIN_KEY", adminKey) };
  } catch (error) {
    throw error instanceof SettingsError ? new CliError(error.message) : error;
  }
}

function readStack(file: string): AdminTarget {
  try {
    return stackFile.parse(JSON.parse(readFileSync(file, "utf8")));
  } catch {
    throw new CliError(
      `${file} names no running stack. Start \`mortise dev\`, or set MORTISE_URL and MORTISE_ADMIN_KEY.`,
    );
  }
}
