import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gzippedSize, sum } from "./bundle.js";

/** Gzipped bytes of the built wallet: of its page with what that names, and of all that a visit could ever fetch. */
export function measureWallet(folder: string) {
  const page = readFileSync(join(folder, "index.html"), "utf8");
  const assets = readdirSync(join(folder, "assets")).map((name) => `assets/${name}`);
  const sizeOf = (files: string[]) =>
    gzippedSize(page) + sum(files.map((file) => gzippedSize(readFileSync(join(folder, file)))));
  return { frame: sizeOf(assets.filter((file) => page.includes(file))), whole: sizeOf(assets) };
}
