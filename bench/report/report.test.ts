import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { sumOf } from "../profile/parts.js";
import { sharedScenarios } from "../scenarios/index.js";
import { targets } from "../targets.js";
import { drawChart } from "./chart.js";
import { comparisonTable, standingTable } from "./comparison.js";
import { fillTables } from "./document.js";
import { targetsTable } from "./mortise.js";
import { formatTables } from "./tables.js";

const read = (path) => readFileSync(new URL(path, import.meta.url), "utf8");
const rowsOf = (table) => table.replaceAll(/ +/g, " ").split("\n").slice(2);
const costs = (gas) => ({ gas, calldataBytes: {} });

const [native, passkey] = [
  { id: "native", title: "Native" },
  { id: "passkey", title: "Passkey" },
];
const results = {
  mortise: { ...costs({ native: 90_000, passkey: 111_000 }), runtimeSizes: {} },
  rivals: { "A & B": costs({ native: 180_000 }), Cheap: costs({ native: 100_000 }), Absent: costs({}) },
  floor: costs({ native: 80_000 }),
  profiles: {},
};

test("a comparison lists the accounts that ran its scenarios", () => {
  expect(rowsOf(comparisonTable(results, [native], "gas"))).toEqual([
    "| **Mortise** | 90,000 |",
    "| A & B | 180,000 |",
    "| Cheap | 100,000 |",
    "| *Floor* | 80,000 |",
  ]);
});

test("a figure stands beside the cheapest rival and the floor, or says that it has neither", () => {
  expect(rowsOf(standingTable(results, [native, passkey]))).toEqual([
    "| Native | 90,000 | Cheap | 0.900 | +10,000 |",
    "| Passkey | 111,000 | no peer | | no floor |",
  ]);
});

test("a tuned target is met, or short by so much", () => {
  const goals = [
    { id: "native", required: 91_000, tuned: 90_000, enforce: "tuned" },
    { id: "passkey", required: 26_000, tuned: 20_000, enforce: "required", above: "native" },
  ] as const;
  expect(rowsOf(targetsTable(results.mortise.gas, goals, [native, passkey]))).toEqual([
    "| Native | 90,000 | 90,000 | 90,000 | met |",
    "| Passkey | +21,000 | +26,000 | +20,000 | 1,000 short |",
  ]);
});

test("bars start at zero and are in order of cost, and names are escaped", () => {
  const chart = drawChart(results, [native]);
  const bars = [...chart.matchAll(/<rect class="(mortise|rival|floor)".* width="(\d+)"/g)];
  expect(bars.map(([, role, width]) => `${role} ${width}`)).toEqual([
    "floor 76",
    "mortise 85",
    "rival 94",
    "rival 170",
  ]);
  expect(chart).toContain(">A &amp; B<");
});

test("a table replaces only what is between its markers", () => {
  const documentWith = (table) => `Before\n<!-- generated:a -->\n${table}\n<!-- /generated:a -->\nAfter`;
  expect(fillTables(documentWith("old"), { a: "new" })).toBe(documentWith("new"));
});

test("a missing marker is an error", () => {
  expect(() => fillTables("<!-- generated:a -->", { a: "new" })).toThrow("<!-- /generated:a -->");
});

test("docs/gas.md and its chart show the committed snapshot", () => {
  const snapshot = JSON.parse(read("../gas-snapshot.json"));
  const document = read("../../docs/gas.md");
  expect(document).toBe(fillTables(document, formatTables(snapshot)));
  expect(read("../../docs/gas.svg")).toBe(drawChart(snapshot, sharedScenarios));
});

test("each target's committed profile adds up to its figure", () => {
  const { mortise, profiles } = JSON.parse(read("../gas-snapshot.json"));
  for (const { id } of targets) expect(sumOf(profiles[id]), id).toBe(mortise.gas[id]);
});
