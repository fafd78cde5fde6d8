// npm run bench:bundles: what a browser downloads of the built package. It exits with 1 if a budget is broken.
import { join } from "node:path";
import { root } from "../scripts/lib/run.mjs";
import { viemAlone, withMortise } from "./bundles/apps.js";
import { bundle } from "./bundles/bundle.js";
import { findStowaways } from "./bundles/stowaways.js";
import { measureWallet } from "./bundles/wallet.js";
import { formatNumber, formatTable } from "./format.js";

const viem = [/^viem($|\/)/];
const [baseline, app] = [await bundle(viemAlone), await bundle(withMortise)];
const [bareBaseline, bareApp] = [await bundle(viemAlone, viem), await bundle(withMortise, viem)];
const wallet = measureWallet(join(root, "dist/wallet"));

const figures: { label: string; bytes: number; budget?: number }[] = [
  { label: "toMortiseAccount, besides viem", bytes: bareApp.atStart - bareBaseline.atStart, budget: 15_000 },
  { label: "Its error names, fetched if a creation reverts", bytes: bareApp.onDemand },
  { label: "A small viem app without any account", bytes: baseline.atStart },
  { label: "What toMortiseAccount adds there, viem's part included", bytes: app.atStart - baseline.atStart },
  { label: "The wallet's first load, signed out", bytes: wallet.frame },
  { label: "Its first load, signed in", bytes: wallet.home, budget: 300_000 },
  { label: "The same by a link to its heaviest page", bytes: wallet.heaviest, budget: 300_000 },
  { label: "All of the wallet", bytes: wallet.whole },
];
const rows = figures.map(({ label, bytes, budget }) => [
  label,
  formatNumber(bytes),
  budget ? formatNumber(budget) : "",
]);
console.log(formatTable(["Download", "Gzipped bytes", "Budget"], rows));

const problems = [
  ...figures.filter(({ bytes, budget }) => budget && bytes >= budget).map(({ label }) => `Over its budget: ${label}`),
  ...findStowaways(bareApp).map((stowaway) => `toMortiseAccount brings in ${stowaway}`),
];
for (const problem of problems) console.error(`error: ${problem}.`);
process.exitCode = problems.length > 0 ? 1 : 0;
