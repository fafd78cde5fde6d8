import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gzippedSize, sum } from "./bundle.js";

/** `import … from "./chunk.js"` and `import "./chunk.js"`, and not `import("./chunk.js")`. */
const staticImport = /\b(?:from|import)\s*["']\.\/([\w.-]+\.js)["']/g;

/** Gzipped bytes of the built wallet: its frame, the frame with its heaviest page, and everything. */
export function measureWallet(folder: string) {
  const page = readFileSync(join(folder, "index.html"), "utf8");
  const assets = readdirSync(join(folder, "assets")).map((name) => {
    const contents = readFileSync(join(folder, "assets", name));
    const imports = [...contents.toString().matchAll(staticImport)].map((match) => match[1]);
    return { name, imports, size: gzippedSize(contents) };
  });

  function sizeWithImports(start: typeof assets): number {
    const loaded = new Set(start);
    for (const { imports } of loaded) {
      for (const asset of assets) if (imports.includes(asset.name)) loaded.add(asset);
    }
    return gzippedSize(page) + sum([...loaded].map(({ size }) => size));
  }

  const frame = assets.filter(({ name }) => page.includes(name));
  // Which page takes which style sheet or image is not worked out, so each is charged for all.
  const resources = assets.filter(({ name }) => !name.endsWith(".js"));
  return {
    frame: sizeWithImports(frame),
    heaviest: Math.max(...assets.map((asset) => sizeWithImports([...frame, ...resources, asset]))),
    whole: sizeWithImports(assets),
  };
}
