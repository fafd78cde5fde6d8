import { type Address, type Hash, zeroAddress, zeroHash } from "viem";
import { assertBytes, assertNonZeroAddress, assertWholeNumber } from "../../errors/assertions.js";
import { InvalidArgumentError } from "../../errors/base.js";
import { type EmailMode, emailModes } from "./modes.js";
import { assertOneOf, nameOf } from "./module.js";

const day = 86_400;
const minimumWindow = 2 * day;

export type EmailRecoveryConfig = {
  /** Defaults to "dkim". */
  mode: EmailMode;
  /** Seconds from the vote that meets the threshold until completion. Defaults to three days. */
  delay: number;
  /** Seconds that a request lasts: at least two days more than the delay, and by default seven more. */
  expiry: number;
  /** Whose list of DKIM keys the account believes. */
  curator: Address | undefined;
  /** The id of the verifying key, in ZK mode. */
  circuit: Hash | undefined;
};

type ConfigStruct = { delay: number; expiry: number; mode: number; curator: Address; circuit: Hash };

export function toConfigStruct(config: Partial<EmailRecoveryConfig>): ConfigStruct {
  const { mode = "dkim", delay = 3 * day, expiry = delay + 7 * day, curator, circuit } = config;
  assertOneOf("mode", mode, emailModes);
  assertWholeNumber("delay", delay, 32);
  assertWholeNumber("expiry", expiry, 32);
  if (expiry < delay + minimumWindow) {
    throw new InvalidArgumentError("expiry", `must be at least ${delay + minimumWindow}: the delay and two days.`);
  }
  if (curator !== undefined) assertNonZeroAddress("curator", curator);
  if ((mode === "zk") !== (circuit !== undefined && circuit !== zeroHash)) {
    throw new InvalidArgumentError("circuit", 'must be given if `mode` is "zk", and only then.');
  }
  if (circuit !== undefined) assertBytes("circuit", circuit, 32);
  return {
    delay,
    expiry,
    mode: emailModes.indexOf(mode),
    curator: curator ?? zeroAddress,
    circuit: circuit ?? zeroHash,
  };
}

export function fromConfigStruct({ mode, delay, expiry, curator, circuit }: ConfigStruct): EmailRecoveryConfig {
  return {
    mode: nameOf(emailModes, mode),
    delay,
    expiry,
    curator: curator === zeroAddress ? undefined : curator,
    circuit: circuit === zeroHash ? undefined : circuit,
  };
}

export function assertThreshold(threshold: number, totalWeight?: number): void {
  if (Number.isSafeInteger(threshold) && threshold >= 1 && threshold <= (totalWeight ?? threshold)) return;
  const limit = totalWeight ?? "the guardians' total weight";
  throw new InvalidArgumentError("threshold", `must be a whole number from 1 to ${limit}, but is ${threshold}.`);
}
