import { existsSync, readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";

const cited = [...readFileSync("docs/invariants.md", "utf8").matchAll(/`([^`\s]+)`/g)].map((match) => match[1]);

test("every Foundry test that docs/invariants.md cites exists", () => {
  const sources = readdirSync("test", { recursive: true, encoding: "utf8" })
    .filter((file) => file.endsWith(".sol"))
    .map((file) => readFileSync(`test/${file}`, "utf8"))
    .join();
  const names = cited.filter((name) => /^(test|testFuzz|invariant)_/.test(name));
  expect(names).not.toEqual([]);
  expect(names.filter((name) => !sources.includes(`function ${name}(`))).toEqual([]);
});

test("every file that docs/invariants.md cites exists", () => {
  const paths = cited.filter((name) => /\.(ts|sol)$/.test(name));
  expect(paths).not.toEqual([]);
  expect(paths.filter((path) => !existsSync(path))).toEqual([]);
});
