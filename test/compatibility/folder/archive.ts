import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { brotliCompressSync, brotliDecompressSync, constants } from "node:zlib";

export const archivesFolder = "test/compatibility/folders";
export const currentArchive = `${archivesFolder}/${JSON.parse(readFileSync("package.json", "utf8")).version}.tar.br`;

/** Brotli's window reaches from one of PostgreSQL's template databases to the next, which gzip's does not. */
export function pack(folder: string, archive: string): void {
  const tar = execFileSync("tar", ["-cf", "-", "--numeric-owner", "-C", folder, "."], { maxBuffer: 2 ** 30 });
  const params = { [constants.BROTLI_PARAM_QUALITY]: 9, [constants.BROTLI_PARAM_LGWIN]: 24 };
  writeFileSync(archive, brotliCompressSync(tar, { params }));
}

export function unpack(archive: string, folder: string): void {
  execFileSync("tar", ["-xf", "-", "-C", folder], { input: brotliDecompressSync(readFileSync(archive)) });
}
