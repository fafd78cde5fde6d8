// Runs before anything is installed, so it imports Node's own modules only.
import {
  chmodSync,
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { bin, root, run } from "./run.mjs";
import { fingerprint, isInstalled } from "./staleness.mjs";

const stamps = join(root, ".cache/build");
const distSources = [
  "ts",
  "package.json",
  "tsconfig.json",
  "tsconfig.esm.json",
  "tsconfig.cjs.json",
  "vite.config.mts",
  "scripts/lib/setUp.mjs",
];

/** Installs and builds whatever is missing or out of date. */
export async function setUp() {
  await install();
  const bindingSources = ["contracts", "hardhat.config.ts", "scripts/bindings.ts", "scripts/bindings"];
  await buildIfChanged("bindings", bindingSources, ["ts/bindings", ".cache/hardhat/artifacts"], buildBindings);
  await buildIfChanged("dist", distSources, ["dist"], buildDist);
}

export function isDistCurrent() {
  return isStamped("dist", hashSources(distSources), ["dist"]);
}

export async function install() {
  if (isInstalled(root)) return;
  // The flags outrank NODE_ENV=production and the user's npm settings. No dependency needs its install script.
  const flags = ["--include=dev", "--include=optional", "--include=peer", "--ignore-scripts", "--no-dry-run"];
  const quiet = ["--prefer-offline", "--no-audit", "--no-fund", "--loglevel=error"];
  await step("Installing dependencies", ["npm", "ci", ...flags, ...quiet]);
}

async function buildBindings() {
  await step("Compiling the contracts", [...bin("hardhat"), "compile"]);
  await step("Generating the bindings", [...bin("tsx"), "scripts/bindings.ts"]);
}

async function buildDist() {
  rmSync(join(root, "dist"), { recursive: true, force: true });
  await Promise.all([
    step("Building the ES modules", [...bin("typescript", "tsc"), "--project", "tsconfig.esm.json"]),
    step("Building the CommonJS modules", [...bin("typescript", "tsc"), "--project", "tsconfig.cjs.json"]),
    step("Building the wallet", [...bin("vite"), "build", "--logLevel=warn"]),
  ]);
  copyDeclarations();
  const migrations = "server/database/migrations";
  for (const build of ["esm", "cjs"]) {
    cpSync(join(root, "ts", migrations), join(root, "dist", build, migrations), { recursive: true });
  }
  // The root package is CommonJS, for Hardhat's sake.
  const { version } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
  writeFileSync(join(root, "dist/esm/package.json"), JSON.stringify({ version, type: "module", sideEffects: false }));
  chmodSync(join(root, "dist/esm/cli/main.js"), 0o755);
}

/** Inferring the declarations is most of a build's work, and both kinds of module have the same ones. */
function copyDeclarations() {
  for (const folder of readdirSync(join(root, "dist/cjs"))) {
    cpSync(join(root, "dist/esm", folder), join(root, "dist/cjs", folder), {
      recursive: true,
      filter: (path) => /\.d\.c?ts$/.test(path) || statSync(path).isDirectory(),
    });
  }
}

/**
 * @param {string} name
 * @param {readonly string[]} sources
 * @param {readonly string[]} outputs
 * @param {() => Promise<void>} build
 */
async function buildIfChanged(name, sources, outputs, build) {
  const sourceHash = hashSources(sources);
  if (isStamped(name, sourceHash, outputs)) return;

  await build();
  mkdirSync(stamps, { recursive: true });
  writeFileSync(join(stamps, name), `${sourceHash} ${fingerprint(root, outputs)}`);
}

/** @param {readonly string[]} sources */
function hashSources(sources) {
  return fingerprint(root, ["package-lock.json", ...sources]);
}

/**
 * Whether the last build turned these sources into the outputs as they are now.
 * @param {string} name
 * @param {string} sourceHash
 * @param {readonly string[]} outputs
 */
function isStamped(name, sourceHash, outputs) {
  const file = join(stamps, name);
  return existsSync(file) && readFileSync(file, "utf8") === `${sourceHash} ${fingerprint(root, outputs)}`;
}

/**
 * Everything goes to stderr, because `npm pack --json` runs the build and owns stdout.
 * @param {string} title
 * @param {import("./run.mjs").Command} command
 */
async function step(title, command) {
  console.error(`${title}…`);
  const exitCode = await run(command, { stdout: 2 });
  if (exitCode !== 0) throw new Error(`${title} failed (exit code ${exitCode}).`);
}

/**
 * The failed tool has already said why, and a stack trace would only bury that.
 * @param {Error} error
 * @returns {never}
 */
export function exitWithError(error) {
  console.error(`error: ${error.message}`);
  process.exit(1);
}
