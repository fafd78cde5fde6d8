import { createRequire } from "node:module";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { isDistCurrent } from "../../scripts/lib/setUp.mjs";

export const root = fileURLToPath(new URL("../..", import.meta.url));

/** By its full URL, because a temporary folder has no tsx of its own. */
const tsx = pathToFileURL(createRequire(import.meta.url).resolve("tsx")).href;

/** The command line. The build starts far sooner than the sources, so it is used whenever it is up to date. */
export const mortise = isDistCurrent()
  ? [process.execPath, join(root, "dist/esm/cli/main.js")]
  : [process.execPath, "--import", tsx, join(root, "ts/cli/main.ts")];
