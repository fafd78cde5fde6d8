import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { fillTables, formatTables } from "./report.js";
import { scenarios } from "./scenarios.js";
import { transactions } from "./transactions/index.js";

const read = (path) => readFileSync(new URL(path, import.meta.url), "utf8");

test("a table replaces only what is between its markers", () => {
  const documentWith = (table) => `Before\n<!-- generated:a -->\n${table}\n<!-- /generated:a -->\nAfter`;
  expect(fillTables(documentWith("old"), { a: "new" })).toBe(documentWith("new"));
});

test("a missing marker is an error", () => {
  expect(() => fillTables("<!-- generated:a -->", { a: "new" })).toThrow("<!-- /generated:a -->");
});

test("docs/gas.md shows the committed snapshot", () => {
  const document = read("../docs/gas.md");
  expect(document).toBe(
    fillTables(document, formatTables(JSON.parse(read("gas-snapshot.json")), scenarios, transactions)),
  );
});
