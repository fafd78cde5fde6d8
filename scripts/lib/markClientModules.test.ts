import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { temporaryFolder } from "../../test/cli/launch.js";
import { markClientModules } from "./markClientModules.mjs";

test.each([
  ["use.js", 'import { useState } from "react";\n', true],
  ["use.js", '"use strict";\nconst query_1 = require("@tanstack/react-query");\n', true],
  ["use.js", '"use client";\nimport { useState } from "react";\n', false],
  ["index.js", 'export * from "./react.js";\n', false],
  ["use.d.ts", 'import { type ReactNode } from "react";\n', false],
])("%s holding %j gains the directive: %s", (name, source, gains) => {
  const folder = temporaryFolder();
  mkdirSync(join(folder, "deep"));
  writeFileSync(join(folder, "deep", name), source);
  markClientModules(folder);
  expect(readFileSync(join(folder, "deep", name), "utf8")).toBe(gains ? `"use client";\n${source}` : source);
});
