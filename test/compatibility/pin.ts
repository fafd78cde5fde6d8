// npm run pin [-- --allow-breaks]: rewrites the pins, and records a data folder if this version has none.
import { existsSync } from "node:fs";
import { parseArgs } from "node:util";
import { startChain } from "../support/stack.js";
import { currentArchive } from "./folder/archive.js";
import { recordFolder } from "./folder/recordFolder.js";
import { compareWithPins, writePins } from "./pins.js";
import { surfaces } from "./surfaces.js";

const { values: flags } = parseArgs({ options: { "allow-breaks": { type: "boolean" } } });

const results = [];
const chain = await startChain();
try {
  for (const surface of surfaces) {
    const lines = await surface.list(chain);
    results.push({ name: surface.name, lines, ...compareWithPins(surface, lines) });
  }
} finally {
  await chain.stop();
}

const breaks = results.filter(({ isBroken }) => isBroken);
if (breaks.length > 0 && !flags["allow-breaks"]) {
  for (const { report } of breaks) console.error(`${report}\n`);
  console.error("Nothing was written. If no release has had those lines, run `npm run pin -- --allow-breaks`.");
  process.exit(1);
}

// A folder that has had a migration which no longer exists stands for no release.
if (!existsSync(currentArchive) || breaks.some(({ name }) => name === "migrations")) await recordFolder(currentArchive);

for (const { name, lines, report, isBroken } of results) {
  writePins(name, lines);
  console.log(`${name}: ${isBroken ? "changed" : report ? "added to" : "as before"}`);
}
