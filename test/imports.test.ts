// Holds the tree to the rules of docs/architecture.md.
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";

type Import = { file: string; name: string; path?: string };

/** What each folder of ts/ may import besides itself. A package is named without its subpath. */
const manifest = JSON.parse(readFileSync("package.json", "utf8"));
const onNode = ["node:", ...Object.keys(manifest.dependencies)];
// TypeChain's part of the bindings needs ethers, which would end up in every browser bundle.
const plainBindings = ["abis", "addresses", "errorSignatures", "excerpts"].map((name) => `ts/bindings/${name}.js`);
const allowed = {
  sdk: [...plainBindings, "viem", "poseidon-lite", "@noble/curves"],
  react: ["ts/sdk", ...plainBindings, "viem", "react", "@tanstack/react-query"],
  wallet: ["ts/react/index.js", "viem", "react", "react-dom", "uqr"],
  server: ["ts/sdk", "ts/bindings", ...onNode],
  cli: ["ts/server", "ts/sdk", "ts/bindings", ...onNode, ...Object.keys(manifest.optionalDependencies)],
};

const packageOf = (name: string) => /^node:|^(@[^/]+\/)?[^/]+/.exec(name)[0];
const isIn = (path: string, place: string) => path === place || path.startsWith(`${place}/`);
const describe = ({ file, name }: Import) => `${file} imports ${name}`;

function readImports(file: string): Import[] {
  const text = readFileSync(file, "utf8");
  const names = file.endsWith(".sol")
    ? [...text.matchAll(/^import\b[^"']*["']([^"']+)/gm)].map(([, name]) => name)
    : ts.preProcessFile(text, true, true).importedFiles.map(({ fileName }) => fileName);
  return names.map((name) => ({ file, name, path: name.startsWith(".") ? join(dirname(file), name) : undefined }));
}

function listImports(folder: string): Import[] {
  const files = readdirSync(folder, { recursive: true, withFileTypes: true }).filter(
    (entry) => entry.isFile() && /(?<!\.test)\.(tsx?|[cm]?js|sol)$/.test(entry.name),
  );
  const imports = files.flatMap(({ parentPath, name }) => readImports(join(parentPath, name)));
  expect(imports).not.toEqual([]);
  return imports;
}

test("every folder of ts/ has a rule, but for the generated one", () => {
  const folders = readdirSync("ts", { withFileTypes: true }).filter((entry) => entry.isDirectory());
  expect(new Set(folders.map(({ name }) => name))).toEqual(new Set([...Object.keys(allowed), "bindings"]));
});

test.each(Object.entries(allowed))("ts/%s imports only what lies below it", (folder, places) => {
  const breaches = listImports(`ts/${folder}`).filter(({ name, path }) =>
    path ? ![`ts/${folder}`, ...places].some((place) => isIn(path, place)) : !places.includes(packageOf(name)),
  );
  expect(breaches.map(describe)).toEqual([]);
});

test("no contract outside contracts/account imports the account, and none imports a test or a script", () => {
  const breaches = listImports("contracts").filter(({ file, name, path }) => {
    if (!path) return !Object.hasOwn(manifest.dependencies, packageOf(name));
    return !isIn(path, "contracts") || (isIn(path, "contracts/account") && !isIn(file, "contracts/account"));
  });
  expect(breaches.map(describe)).toEqual([]);
});

test("every Solidity file that the contracts reach is under MIT", () => {
  // By file, because @account-abstraction/contracts keeps its GPL EntryPoint beside its MIT interfaces.
  const reached = new Set<string>();
  const reach = ({ file, name, path = join("node_modules", name) }: Import) => {
    reached.add(file);
    if (reached.has(path)) return;
    reached.add(path);
    readImports(path).forEach(reach);
  };
  listImports("contracts").forEach(reach);
  expect([...reached].some((path) => isIn(path, "node_modules"))).toBe(true);
  const isMit = (path: string) => /SPDX-License-Identifier: MIT$/m.test(readFileSync(path, "utf8"));
  expect([...reached].filter((path) => !isMit(path))).toEqual([]);
});

test("no package that the TypeScript imports, or that one of those needs, is under the GPL or the BUSL", () => {
  const { packages } = JSON.parse(readFileSync("package-lock.json", "utf8"));
  const locate = (name: string, from: string) => {
    const path = join(from, "node_modules", name);
    if (packages[path]) return [path];
    return from === "." ? [] : locate(name, dirname(from));
  };
  const imports = [...Object.keys(allowed), "bindings"].flatMap((folder) => listImports(`ts/${folder}`));
  const reached = new Set<string>(imports.flatMap(({ name, path }) => (path ? [] : locate(packageOf(name), "."))));
  for (const path of reached) {
    const { dependencies, optionalDependencies } = packages[path];
    for (const name of Object.keys({ ...dependencies, ...optionalDependencies })) {
      for (const found of locate(name, path)) reached.add(found);
    }
  }
  expect(reached).toContain("node_modules/ox");
  const refused = [...reached].filter((path) => /GPL|BUSL/.test(packages[path].license ?? ""));
  expect(refused).toEqual([]);
});
