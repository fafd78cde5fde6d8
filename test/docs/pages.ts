import { readdirSync, readFileSync } from "node:fs";

/** `line` is that of the opening fence, counted from 1. */
export type Block = { page: string; line: number; language: string; code: string };

const fenced = /^( *)```(\w*)\n(.*?)^\1```$/gms;

export const pages = ["README.md", ...readdirSync("docs").map((name) => `docs/${name}`)].filter((path) =>
  path.endsWith(".md"),
);

export function readBlocks(page: string): Block[] {
  const text = readFileSync(page, "utf8");
  return [...text.matchAll(fenced)].map(({ 2: language = "", 3: code = "", index }) => {
    return { page, line: text.slice(0, index).split("\n").length, language, code };
  });
}

export function readProse(page: string): string {
  return readFileSync(page, "utf8").replace(fenced, "");
}
