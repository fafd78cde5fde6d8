// Type-checks what tsconfig.json includes and the samples of the docs, as one program.
import { resolve } from "node:path";
import ts from "typescript";
import { listSamples } from "../test/docs/samples.js";

const samples = new Map(listSamples().map((sample) => [sample.path, sample]));
if (samples.size === 0) throw new Error("The docs have no TypeScript sample, so their fences must have been misread.");

const { config, error } = ts.readConfigFile("tsconfig.json", ts.sys.readFile);
const { fileNames, options, errors } = ts.parseJsonConfigFileContent(config, ts.sys, process.cwd());
// Left alone, these names would lead to dist, and every type would be loaded twice.
options.paths = { mortise: [resolve("ts/sdk/index.ts")] };
for (const entry of ["bindings", "react", "server"])
  options.paths[`mortise/${entry}`] = [resolve(`ts/${entry}/index.ts`)];

const host = ts.createCompilerHost(options);
host.jsDocParsingMode = ts.JSDocParsingMode.ParseForTypeErrors;
host.fileExists = (path) => samples.has(path) || ts.sys.fileExists(path);
host.readFile = (path) => samples.get(path)?.text ?? ts.sys.readFile(path);

const program = ts.createProgram({
  rootNames: [...fileNames, ...samples.keys()],
  options,
  host,
  configFileParsingDiagnostics: error ? [error] : errors,
});
const diagnostics = ts.getPreEmitDiagnostics(program).map((diagnostic) => {
  const { file } = diagnostic;
  const sample = file && samples.get(file.fileName);
  return sample
    ? { ...diagnostic, file: ts.createSourceFile(sample.page, file.text, file.languageVersion) }
    : diagnostic;
});

process.stdout.write(ts.formatDiagnostics(diagnostics, host));
console.log(
  `Checked ${fileNames.length} files and ${samples.size} samples of the docs. Errors: ${diagnostics.length}.`,
);
process.exitCode = diagnostics.length > 0 ? 1 : 0;
