import { readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import ts from "typescript";
import { describe, expect, it } from "vitest";

const wallet = resolve("ts/wallet");
/** What viem has that neither reaches a chain nor holds a key. */
const pureHelper =
  /^((format|parse|encode|decode|is|hexTo|bytesTo|stringTo|numberTo|max|zero)[A-Z]\w*|\w+Abi|(get|checksum)Address|toHex|toFunctionSelector|keccak256|defineChain|slice|size)$/;

function findBreaches(file: string, text: string): string[] {
  const { importedFiles } = ts.preProcessFile(text, true, true);
  const modules = importedFiles.map(({ fileName }) => fileName);
  const viemImports = ts
    .createSourceFile(file, text, ts.ScriptTarget.Latest)
    .statements.filter(ts.isImportDeclaration)
    .filter(({ moduleSpecifier }) => ts.isStringLiteral(moduleSpecifier) && moduleSpecifier.text === "viem");
  // A re-export or an import() of viem would get past the list of names.
  const isViemHidden = modules.filter((name) => name === "viem").length > viemImports.length;
  const viemNames = [...viemImports.flatMap(valuesOf), ...(isViemHidden ? ["*"] : [])];
  return [
    ...modules.filter((name) => name.startsWith("viem/")),
    ...viemNames.filter((name) => !pureHelper.test(name)).map((name) => `viem's ${name}`),
  ];
}

function valuesOf({ importClause }: ts.ImportDeclaration): string[] {
  if (importClause?.isTypeOnly) return [];
  const bindings = importClause?.namedBindings;
  if (!bindings || !ts.isNamedImports(bindings)) return ["*"];
  return bindings.elements.filter(({ isTypeOnly }) => !isTypeOnly).map((name) => (name.propertyName ?? name.name).text);
}

describe("the wallet", () => {
  const files = readdirSync(wallet, { recursive: true, encoding: "utf8" })
    .filter((name) => /\.tsx?$/.test(name) && !name.endsWith(".test.ts"))
    .map((name) => ({ name, text: readFileSync(join(wallet, name), "utf8") }));

  it("takes nothing from viem that reaches a chain or holds a key", () => {
    expect(files.map(({ name }) => name)).toContain("main.tsx");
    const breaches = files.flatMap(({ name, text }) =>
      findBreaches(join(wallet, name), text).map((what) => `${name}: ${what}`),
    );
    expect(breaches).toEqual([]);
  });

  it("never turns text into markup", () => {
    const markup = /(inner|outer|Adjacent)HTML|document\.write/i;
    expect(files.filter(({ text }) => markup.test(text)).map(({ name }) => name)).toEqual([]);
  });

  it.each([
    'import { privateKeyToAccount } from "viem/accounts";',
    'import { createPublicClient as isFine } from "viem";',
    'import * as viem from "viem";',
    'export { http } from "viem";',
  ])("would be caught at %s", (line) => {
    expect(findBreaches(join(wallet, "main.tsx"), line)).toHaveLength(1);
  });
});
