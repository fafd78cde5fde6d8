import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { pages, readBlocks, readProse } from "./pages.js";

const blocks = pages.flatMap(readBlocks);
const placeOf = ({ page, line }) => `${page}:${line}`;

const links = pages.flatMap((page) =>
  [...readProse(page).matchAll(/\]\((?![a-z]+:)([^)#\s]*)(?:#([^)\s]*))?\)/g)].map(([text, path, anchor]) => {
    return { page, text, anchor, target: path ? join(dirname(page), path) : page };
  }),
);

/** As GitHub makes them from headings. */
function listAnchors(page: string): string[] {
  return [...readProse(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N}_ -]/gu, "")
      .replaceAll(" ", "-"),
  );
}

test("every link leads to a file, and to a heading if it names one", () => {
  expect(links.filter(({ anchor }) => anchor)).not.toEqual([]);
  const dead = links.filter(
    ({ target, anchor }) => !existsSync(target) || (anchor && !listAnchors(target).includes(anchor)),
  );
  expect(dead.map(({ page, text }) => `${page}: ${text}`)).toEqual([]);
});

test("another page links to each page", () => {
  const linked = links.filter(({ page, target }) => page !== target).map(({ target }) => target);
  expect(pages.filter((page) => page !== "README.md" && !linked.includes(page))).toEqual([]);
});

test("no sample escapes its check by another name for its language", () => {
  const known = ["ts", "tsx", "solidity", "sh", "json", "jsonc", "sql", "mermaid", "text", ""];
  expect(blocks.filter(({ language }) => !known.includes(language)).map(placeOf)).toEqual([]);
});

test("every Solidity sample is an excerpt of a file that Foundry compiles", () => {
  const unindent = (code: string) => `\n${code}`.replace(/^ +/gm, "");
  const sources = ["contracts", "test"]
    .flatMap((folder) => readdirSync(folder, { recursive: true }).map((name) => join(folder, name)))
    .filter((path) => path.endsWith(".sol"))
    .map((path) => unindent(readFileSync(path, "utf8")));
  const samples = blocks.filter(({ language }) => language === "solidity");
  expect(samples).not.toEqual([]);
  const loose = samples.filter(({ code }) => !sources.some((source) => source.includes(unindent(code))));
  expect(loose.map(placeOf)).toEqual([]);
});
