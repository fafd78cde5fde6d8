import { rename, writeFile } from "node:fs/promises";

/** A reader, or a crash, sees the old file or the new one. The folder's lock keeps the temporary name to one writer. */
export async function writeAtomically(path: string, contents: string | Uint8Array, mode?: number): Promise<void> {
  const temporary = `${path}.tmp`;
  await writeFile(temporary, contents, { flush: true, mode });
  await rename(temporary, path);
}

/** As JSON that only its owner can read. */
export function writePrivately(file: string, value: object): Promise<void> {
  return writeAtomically(file, `${JSON.stringify(value, null, 2)}\n`, 0o600);
}
