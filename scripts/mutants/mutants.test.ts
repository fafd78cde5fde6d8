import { expect, test } from "vitest";
import { findChecks } from "./checks";
import { readResults } from "./forgeRuns";
import { withSwitches } from "./workspace";

const source = `contract C {
  function pay() external {
    _requireOwner();
    if (late || !(signed && fresh)) revert No();
    if (late && big) revert No();
    if (big) total = 0;
    if (late) return false;
  }
}`;

test("each reason to refuse gets a switch of its own", () => {
  const checks = findChecks("contracts/a/C.sol", source);
  expect(checks.map((check) => check.name.replace("a/C.sol pay: ", ""))).toEqual([
    "_requireOwner();",
    "late",
    "signed",
    "fresh",
    "late && big",
    "late #2",
  ]);
  const mutants = checks.map((check, index) => ({ ...check, id: index + 1 }));
  const mutated = withSwitches(source, mutants).replaceAll("MutantSwitch.isOn", "on");
  expect(mutated).toContain("{ if (on(1)) { _requireOwner(); on(-1); } }");
  expect(mutated).toContain("if (((late) && on(2)) || !(((signed) || !on(3)) && ((fresh) || !on(4)))) revert");
});

test("forge's output gives each verdict once, and the checks that refused", () => {
  const output = `Ran 2 tests for test/C.t.sol:CTest
[PASS] test_a() (gas: 1)
Logs:
  1
  -1
  2
[FAIL: No(); counterexample: args=[1]] testFuzz_b(uint256[]) (runs: 0)
Failing tests:
[FAIL: No()] testFuzz_b(uint256[]) (runs: 0)`;
  const results = readResults(output).map((result) => [
    result.name,
    result.passed,
    Object.fromEntries(result.refusals),
  ]);
  expect(results).toEqual([
    ["test_a", true, { 1: 0, 2: 1 }],
    ["testFuzz_b", false, {}],
  ]);
});
