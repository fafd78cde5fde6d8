import { existsSync } from "node:fs";
import { mkdir, readFile, rm, writeFile } from "node:fs/promises";
import { join, resolve } from "node:path";
import { CliError } from "../CliError.js";
import { lockFolder } from "../lockFolder.js";
import { writeAtomically } from "./writeAtomically.js";

export const formatFile = "mortise-format.json";
const formatVersion = 1;

export interface DataFolder {
  chainFile: string;
  stackFile: string;
  credentialsFile: string;
  databaseFolder: string;
  mailboxFolder: string;
  close(): void;
}

/** Creates or reopens the folder, for this process alone, and clears what a killed stack left in it. */
export async function openDataFolder(relativePath: string): Promise<DataFolder> {
  const path = resolve(relativePath);
  const stackFile = join(path, "stack.json");
  let close = () => {};
  try {
    const created = await mkdir(path, { recursive: true });
    if (created) await writeFile(join(path, ".gitignore"), "*\n");
    assertNotAnothers(path);
    close = lockFolder(path, "stack");
    await checkFormat(join(path, formatFile));
    await rm(stackFile, { force: true });
    return {
      chainFile: join(path, "chain.json"),
      stackFile,
      credentialsFile: join(path, "credentials.json"),
      databaseFolder: join(path, "database"),
      mailboxFolder: join(path, "mailbox"),
      close,
    };
  } catch (error) {
    close();
    if (error instanceof CliError) throw error;
    const { code, message } = error as NodeJS.ErrnoException;
    throw new CliError(`Cannot use ${path} as the data folder: ${code === "EEXIST" ? "it is a file" : message}.`);
  }
}

function assertNotAnothers(path: string): void {
  const taken = ["stack.json", "chain.json", "credentials.json", "database", "mailbox"].find((name) =>
    existsSync(join(path, name)),
  );
  if (taken && !existsSync(join(path, formatFile))) {
    throw new CliError(`${path} has a ${taken} that Mortise did not write. Pass a different --data-dir.`);
  }
}

async function checkFormat(file: string): Promise<void> {
  const current = JSON.stringify({ version: formatVersion });
  if (!existsSync(file)) return writeAtomically(file, `${current}\n`);

  const version = readVersion(await readFile(file));
  if (version === undefined) {
    throw new CliError(`${file} is damaged: it should be UTF-8 JSON such as ${current}. Nothing was changed.`);
  }
  if (version !== formatVersion) {
    throw new CliError(
      `${file} gives format ${version}, and this Mortise reads format ${formatVersion}. ` +
        "Use the Mortise that wrote it, or pass a different --data-dir.",
    );
  }
}

function readVersion(contents: Uint8Array): number | undefined {
  try {
    const { version } = JSON.parse(new TextDecoder().decode(contents));
    return typeof version === "number" ? version : undefined;
  } catch {
    return undefined;
  }
}
