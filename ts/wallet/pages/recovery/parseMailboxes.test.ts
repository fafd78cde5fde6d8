import { expect, test } from "vitest";
import { parseMailboxes } from "./parseMailboxes.js";

test.each([
  " ann@a.org\r\n\nbob@b.org ",
  "ann@a.org,bob@b.org;",
  "mailto:ann@a.org \u200bbob@b.org",
  '"Lee, Ann" <ann@a.org>; Bob Ray <bob@b.org>',
  "ann@a.org Bob Ray <bob@b.org>",
  "<ann@a.org> <bob@b.org>",
])("reads two addresses in %j", (text) => {
  expect(parseMailboxes(text)).toEqual(["ann@a.org", "bob@b.org"]);
});

test("keeps a mistyped entry, so that no guardian is silently left out", () => {
  expect(parseMailboxes("ann.a.org\nBob <bob@b.org>")).toEqual(["ann.a.org", "bob@b.org"]);
});
