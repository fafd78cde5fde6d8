import { readFileSync } from "node:fs";
import ts from "typescript";

/** The names that each entry of the package exports. A class is both a value and a type. */
export function listExports(): string[] {
  const { exports }: { exports: Record<string, string | { import: string }> } = JSON.parse(
    readFileSync("package.json", "utf8"),
  );
  const entries = Object.entries(exports).map(([path, target]) => ({
    name: path.replace(".", "mortise"),
    source: typeof target === "string" ? undefined : target.import.replace(/^\.\/dist\/esm(.*)\.js$/, "ts$1.ts"),
  }));
  const program = loadOwnSources(entries.flatMap(({ source }) => source ?? []));
  const checker = program.getTypeChecker();

  return entries.flatMap(({ name, source }) => {
    if (!source) return [name];
    const file = program.getSourceFile(source);
    const module = file && checker.getSymbolAtLocation(file);
    if (!module) throw new Error(`${name} has no source at ${source}.`);
    const values = checker.getTypeOfSymbol(module).getProperties();
    const types = checker.getExportsOfModule(module).filter((symbol) => {
      const { flags } = symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
      return flags & ts.SymbolFlags.Type || !values.includes(symbol);
    });
    return [
      ...values.map((symbol) => `${name}: value ${symbol.name}`),
      ...types.map((symbol) => `${name}: type ${symbol.name}`),
    ];
  });
}

/** Names need none of the dependencies' declarations, which would take ten times as long to load. */
function loadOwnSources(rootNames: string[]): ts.Program {
  const options = { module: ts.ModuleKind.Preserve, jsx: ts.JsxEmit.Preserve, noLib: true, types: [] };
  const host = ts.createCompilerHost(options);
  host.resolveModuleNameLiterals = (literals, from) =>
    literals.map(({ text }) =>
      text.startsWith(".") ? ts.resolveModuleName(text, from, options, host) : { resolvedModule: undefined },
    );
  return ts.createProgram({ rootNames, options, host });
}
