import { writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { expect, test } from "vitest";
import { temporaryFolder } from "../../test/cli/launch.js";
import { findChromium } from "./chromium.mjs";

test("finds a browser that can be run, in any folder of the path", () => {
  const [first, second] = [temporaryFolder(), temporaryFolder()];
  const path = [first, "", second].join(delimiter);
  writeFileSync(join(first, "chromium"), "", { mode: 0o644 });
  expect(findChromium(path)).toBeUndefined();
  writeFileSync(join(second, "google-chrome"), "", { mode: 0o755 });
  expect(findChromium(path)).toBe(join(second, "google-chrome"));
});
