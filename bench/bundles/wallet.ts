import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gzippedSize, sum } from "./bundle.js";

/** `import … from "./chunk.js"` and `import "./chunk.js"`, and not `import("./chunk.js")`. */
const staticImport = /\b(?:from|import)\s*["']\.\/([\w.-]+\.js)["']/g;

/** Gzipped bytes of the built wallet: its frame, that with the home page or with the heaviest page, and all. */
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
  const sizeOfPage = (chunk: (typeof assets)[number]) => sizeWithImports([...frame, ...resources, chunk]);
  const home = assets.find(({ name }) => /^HomePage-.*\.js$/.test(name));
  if (frame.length === 0 || !home) throw new Error(`${folder} lacks the wallet's script or its HomePage chunk.`);
  // A chunk is named after its module, and only a component's name starts with a capital.
  const pages = assets.filter(({ name }) => /^[A-Z].*\.js$/.test(name));
  return {
    frame: sizeWithImports(frame),
    home: sizeOfPage(home),
    heaviest: Math.max(...pages.map(sizeOfPage)),
    whole: sizeWithImports(assets),
  };
}
