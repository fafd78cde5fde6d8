import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, relative } from "node:path";
import { gzipSync } from "node:zlib";
import { build, type Rolldown } from "vite";
import { root } from "../../scripts/lib/run.mjs";

export interface Bundle {
  /** Gzipped bytes of the entry and all that it imports before it runs. */
  atStart: number;
  /** Gzipped bytes of the other chunks. */
  onDemand: number;
  /** Of all chunks. */
  code: string;
  /** The files that have code in any chunk, relative to the repository. */
  modules: string[];
}

/** As the server compresses the wallet. */
export const gzippedSize = (contents: string | Uint8Array) => gzipSync(contents, { level: 9 }).length;

export const sum = (values: number[]) => values.reduce((total, value) => total + value, 0);

/** Builds an app with Vite's defaults, in a project that has the built package installed. */
export async function bundle(source: string, external: RegExp[] = []): Promise<Bundle> {
  const project = mkdtempSync(join(tmpdir(), "mortise-bundle-"));
  try {
    mkdirSync(join(project, "node_modules"));
    symlinkSync(root, join(project, "node_modules/mortise"));
    symlinkSync(join(root, "node_modules/viem"), join(project, "node_modules/viem"));
    const input = join(project, "main.js");
    writeFileSync(input, source);
    const result = await build({
      root: project,
      configFile: false,
      logLevel: "error",
      build: { write: false, rolldownOptions: { input, external } },
    });
    if (!("output" in result)) throw new Error("Vite did not give one bundle.");
    return describe(result.output.filter((file) => file.type === "chunk"));
  } finally {
    rmSync(project, { recursive: true, force: true });
  }
}

function describe(chunks: Rolldown.OutputChunk[]): Bundle {
  // A set's loop also visits what is added during it.
  const first = new Set(chunks.filter(({ isEntry }) => isEntry));
  for (const { imports } of first) {
    for (const chunk of chunks) if (imports.includes(chunk.fileName)) first.add(chunk);
  }
  const sizeOf = (some: Rolldown.OutputChunk[]) => sum(some.map(({ code }) => gzippedSize(code)));
  return {
    atStart: sizeOf([...first]),
    onDemand: sizeOf(chunks.filter((chunk) => !first.has(chunk))),
    code: chunks.map(({ code }) => code).join("\n"),
    modules: chunks
      .flatMap(({ modules }) => Object.entries(modules))
      .filter(([, { renderedLength }]) => renderedLength > 0)
      .map(([id]) => relative(root, id)),
  };
}
