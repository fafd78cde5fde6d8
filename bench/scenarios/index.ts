// What is measured. A new entry in one of these lists joins the run, the snapshot and the documentation.
import { eip7702Scenarios } from "./eip7702.js";
import { batch, create, erc20, native } from "./owner.js";
import { passkey } from "./passkey.js";
import type { Scenario } from "./scenario.js";
import { grant, session } from "./sessions.js";
import { sponsored } from "./sponsored.js";
import { swap } from "./swap.js";

export { eip7702Scenarios };

/** Measured on Mortise, the floor and every rival that a factory makes. */
export const sharedScenarios: readonly Scenario[] = [create, native, erc20, sponsored, batch, swap];

export const mortiseOnlyScenarios: readonly Scenario[] = [passkey, session, grant];

export const scenarios: readonly Scenario[] = [...sharedScenarios, ...eip7702Scenarios, ...mortiseOnlyScenarios];
