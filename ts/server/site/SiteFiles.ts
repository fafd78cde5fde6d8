import { readFile, stat } from "node:fs/promises";
import { extname, join } from "node:path";
import { promisify } from "node:util";
import { gzip } from "node:zlib";

export interface SiteFile {
  type: string;
  /** Changes with the file. */
  version: string;
  plain: Uint8Array<ArrayBuffer>;
  gzipped: Uint8Array<ArrayBuffer>;
}

const types: Record<string, string> = {
  ".css": "text/css; charset=utf-8",
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".png": "image/png",
  ".svg": "image/svg+xml",
  ".txt": "text/plain; charset=utf-8",
  ".woff2": "font/woff2",
};

/** No name that passes can leave the folder. */
const servedName = /^(assets\/)?[\w-][\w.-]{0,200}$/;

/** The built wallet as it is on disk now, so that a rebuild needs no restart. Each version is compressed once. */
export class SiteFiles {
  readonly #folder: string;
  readonly #cache = new Map<string, SiteFile>();

  constructor(folder: string) {
    this.#folder = folder;
  }

  async find(name: string): Promise<SiteFile | undefined> {
    const type = types[extname(name)];
    if (!type || !servedName.test(name)) return undefined;
    const path = join(this.#folder, name);
    try {
      const { mtimeMs, size } = await stat(path);
      const version = `${mtimeMs}-${size}`;
      const cached = this.#cache.get(name);
      if (cached?.version === version) return cached;
      const plain = await readFile(path);
      const file = { type, version, plain, gzipped: await promisify(gzip)(plain, { level: 9 }) };
      this.#cache.set(name, file);
      return file;
    } catch (error) {
      if (!["ENOENT", "EISDIR"].includes((error as NodeJS.ErrnoException).code ?? "")) throw error;
      this.#cache.delete(name);
      return undefined;
    }
  }
}
