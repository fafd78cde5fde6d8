// Turns each TypeScript sample of the docs into a module, for scripts/typecheck.ts.
import { basename, resolve } from "node:path";
import ts from "typescript";
import { type Block, pages, readBlocks } from "./pages.js";

/** A module that exists only in memory. Its lines have the numbers that they have on the page. */
export type Sample = { page: string; path: string; text: string };

type Names = { declared: string[]; functions: string[]; freeValues: string[]; freeTypes: string[] };

/** A sample may use no other global, or a `name` or `status` that it forgot to declare would be the DOM's. */
const globals = new Set("console Date Error fetch JSON location Math Promise undefined".split(" "));

export function listSamples(): Sample[] {
  return pages.flatMap((page) => {
    const blocks = readBlocks(page)
      .filter(({ language }) => language === "ts" || language === "tsx")
      .map((block) => ({ ...block, ...findNames(block) }));
    return blocks.map((block) => toSample(block, blocks));
  });
}

/** A free name is the nearest earlier sample's, else a function from further down the page, else one of given.ts. */
function toSample(block: Block & Names, blocks: readonly (Block & Names)[]): Sample {
  const { page, line, language, code, declared, freeValues, freeTypes } = block;
  const opening = freeValues.map((name) => {
    const source =
      blocks.findLast((other) => other.line < line && other.declared.includes(name)) ??
      blocks.find((other) => other.functions.includes(name));
    return source
      ? `import { ${name} } from "./${stemOf(source)}.js";`
      : `declare const ${name}: import("./given.js").Given<"${basename(page, ".md")}", "${name}">;`;
  });
  opening.push(`import type { ${freeTypes} } from "./given.js";`);
  const text = `${"\n".repeat(line - 1)}${opening.join(" ")}\n${code}export { ${declared} };\n`;
  return { page, path: resolve("test/docs", `${stemOf(block)}.${language}`), text };
}

function stemOf({ page, line }: Block): string {
  return `${basename(page, ".md")}-${line}`;
}

/** Binds the sample alone, with no library, so that whatever it takes as given stays unresolved. */
function findNames({ language, code }: Block): Names {
  const file = ts.createSourceFile(`sample.${language}`, `${code}export {};`, ts.ScriptTarget.Latest, true);
  const options = { noLib: true, noResolve: true, types: [] };
  const host = { ...ts.createCompilerHost(options), getSourceFile: () => file };
  const checker = ts.createProgram([file.fileName], options, host).getTypeChecker();

  const [freeValues, freeTypes] = [new Set<string>(), new Set<string>()];
  const visit = (node: ts.Node): void => {
    if (ts.isIdentifier(node) && isReference(node) && !globals.has(node.text)) {
      const isBound = checker.resolveName(node.text, node, ts.SymbolFlags.All, true);
      if (!isBound) (ts.isTypeReferenceNode(node.parent) ? freeTypes : freeValues).add(node.text);
    }
    ts.forEachChild(node, visit);
  };
  visit(file);

  const namesOf = (kind: ts.SymbolFlags) =>
    checker
      .getSymbolsInScope(file, kind)
      .filter(({ declarations, flags }) => declarations?.length && flags & kind)
      .map(({ name }) => name);
  const declared = namesOf(ts.SymbolFlags.Variable | ts.SymbolFlags.Function);
  return {
    declared,
    functions: namesOf(ts.SymbolFlags.Function),
    freeValues: [...freeValues],
    freeTypes: [...freeTypes],
  };
}

/** False for the name of a property, an attribute or a declaration, for an HTML tag, and for the `const` of `as const`. */
function isReference(node: ts.Identifier): boolean {
  const parent: ts.Node & { name?: ts.Node; propertyName?: ts.Node; tagName?: ts.Node } = node.parent;
  if (parent.tagName === node) return /^[A-Z]/.test(node.text);
  if (ts.isShorthandPropertyAssignment(parent)) return true;
  return parent.name !== node && parent.propertyName !== node && !ts.isConstTypeReference(parent);
}
