import { existsSync, readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";

const pages = ["docs/invariants.md", "docs/erc6900.md"].map((page) => readFileSync(page, "utf8")).join();
const cited = [...pages.matchAll(/`([^`\s]+)`/g)].map((match) => match[1]);

test("every Foundry test that the docs cite exists", () => {
  const sources = readdirSync("test", { recursive: true, encoding: "utf8" })
    .filter((file) => file.endsWith(".sol"))
    .map((file) => readFileSync(`test/${file}`, "utf8"))
    .join();
  const names = cited.filter((name) => /^(test|testFuzz|invariant)_/.test(name));
  expect(names).not.toEqual([]);
  expect(names.filter((name) => !sources.includes(`function ${name}(`))).toEqual([]);
});

test("every file that they cite exists", () => {
  const paths = cited.filter((name) => /\.(ts|sol)$/.test(name));
  expect(paths).not.toEqual([]);
  expect(paths.filter((path) => !existsSync(path))).toEqual([]);
});

test("every title that they quote begins a test in the file before it", () => {
  const citations = [...pages.matchAll(/`([^`\s]+\.ts)`: ((?:"[^"]+"(?:, )?)+)/g)];
  expect(citations).not.toEqual([]);
  const missing = citations.flatMap(([, file, titles]) =>
    titles.match(/"[^"]+"/g).filter((title) => !readFileSync(file, "utf8").includes(title.slice(0, -1))),
  );
  expect(missing).toEqual([]);
});
