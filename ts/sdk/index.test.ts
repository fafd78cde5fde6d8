import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import typescript from "typescript";
import { expect, test } from "vitest";

test("the SDK imports only viem, Poseidon, noble and the plain bindings, so that it runs in a browser", () => {
  const root = dirname(fileURLToPath(import.meta.url));
  const sources = readdirSync(root, { recursive: true }).filter((file) => /(?<!\.test)\.ts$/.test(file));
  const imports = sources.flatMap((file) =>
    typescript
      .preProcessFile(readFileSync(join(root, file), "utf8"))
      .importedFiles.map(({ fileName }) =>
        fileName.startsWith(".")
          ? `./${relative(root, join(root, dirname(file), fileName))}`
          : /^(@[^/]+\/)?[^/]+/.exec(fileName)[0],
      ),
  );
  const outside = imports.filter((name) => !/^\.\/\w/.test(name));
  const bindings = ["abis", "addresses", "errorSignatures", "excerpts"].map((name) => `./../bindings/${name}.js`);
  expect(new Set(outside)).toEqual(new Set(["viem", "poseidon-lite", "@noble/curves", ...bindings]));
});
