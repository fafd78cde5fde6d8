import type { Bundle } from "./bundle.js";

const allowed = /^dist\/esm\/(sdk\/|bindings\/(abis|addresses|errorSignatures|excerpts)\.js$)/;
/** Longer than a key, a hash or a signature, and shorter than the creation code of any of our contracts. */
const bytecode = /[0-9a-f]{300,}/i;

/** What a bundle without viem holds besides the SDK: server code, another package, or bytecode. */
export function findStowaways({ code, modules }: Pick<Bundle, "code" | "modules">): string[] {
  const files = modules.filter((file) => /^(dist|node_modules)\//.test(file) && !allowed.test(file));
  const found = bytecode.exec(code)?.[0];
  return found ? [...files, `bytecode that starts with ${found.slice(0, 16)}`] : files;
}
