import { mkdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { temporaryFolder } from "../../test/cli/launch.js";
import { fingerprint, isInstalled } from "./staleness.mjs";

const complete = {
  "node_modules/library": { version: "1.0.0" },
  "node_modules/compiler": { version: "1.0.0", dev: true },
  "node_modules/bundler": { version: "1.0.0", optional: true },
};

function project(installed) {
  const root = temporaryFolder();
  const packages = {
    "": { optionalDependencies: { bundler: "1.0.0" } },
    "node_modules/other-platform": { version: "1.0.0", optional: true },
    ...complete,
  };
  writeFileSync(join(root, "package-lock.json"), JSON.stringify({ packages }));
  if (!installed) return root;
  for (const path of Object.keys(installed)) mkdirSync(join(root, path), { recursive: true });
  writeFileSync(join(root, "node_modules/.package-lock.json"), JSON.stringify({ packages: installed }));
  return root;
}

test("an install is current until one of its packages is deleted", () => {
  const root = project(complete);
  expect(isInstalled(root)).toBe(true);
  rmSync(join(root, "node_modules/library"), { recursive: true });
  expect(isInstalled(root)).toBe(false);
});

test.each([
  ["never ran", undefined],
  ["has another version", { ...complete, "node_modules/library": { version: "0.9.0" } }],
  ["left out development packages", { ...complete, "node_modules/compiler": undefined }],
  ["left out optional packages", { ...complete, "node_modules/bundler": undefined }],
])("an install is stale if it %s", (_, installed) => {
  expect(isInstalled(project(installed))).toBe(false);
});

test("a fingerprint follows the names and contents of sources, and not their tests", () => {
  const root = temporaryFolder();
  const path = (name) => join(root, "src", name);
  mkdirSync(path("deep"), { recursive: true });
  const seen = new Set();
  for (const change of [
    () => writeFileSync(path("deep/a.ts"), "1"),
    () => writeFileSync(path("deep/a.ts"), "2"),
    () => renameSync(path("deep/a.ts"), path("deep/b.ts")),
    () => rmSync(path("deep/b.ts")),
    () => writeFileSync(path("a.test.ts"), "1"),
  ]) {
    change();
    seen.add(fingerprint(root, ["src"]));
  }
  expect(seen.size).toBe(4);
});
