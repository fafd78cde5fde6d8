import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parseEnvFile } from "./parseEnvFile.js";
import { SettingsError, type Variables } from "./SettingsReader.js";

/** Each variable from the first place where it is not blank: the environment, `.env.local`, `.env`. */
export function loadVariables(environment: Variables = process.env, folder = process.cwd()): Variables {
  const sources = [readEnvFile(folder, ".env"), readEnvFile(folder, ".env.local"), environment];
  return Object.fromEntries(sources.flatMap((source) => Object.entries(source)).filter(([, value]) => value?.trim()));
}

function readEnvFile(folder: string, name: string): Variables {
  let bytes: Buffer;
  try {
    bytes = readFileSync(join(folder, name));
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    // A folder named .env is usually a Python environment.
    if (code === "ENOENT" || code === "EISDIR") return {};
    throw new SettingsError(`Cannot read ${name} (${code}).`);
  }
  return parseEnvFile(name, bytes);
}
