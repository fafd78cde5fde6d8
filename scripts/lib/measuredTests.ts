/** Coverage and mutants leave out the invariant suites, and gas comparisons, which hold only with the optimizer. */
export const ONLY_MEASURED_TESTS = "--no-match-test=^invariant|CostsAtLeast";
