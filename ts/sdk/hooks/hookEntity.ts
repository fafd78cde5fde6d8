import { assertWholeNumber } from "../errors/assertions.js";
import { InvalidArgumentError } from "../errors/base.js";

export type HookEntity = {
  /** Names the settings. Installing replaces whatever the account had under this id, so give each validation its own. */
  entityId: number;
};

/** As seconds this is the year 5138, and as milliseconds 1973. */
const implausibleSeconds = 1e11;

export function assertSeconds(argument: string, value: unknown): asserts value is number {
  assertWholeNumber(argument, value, 48);
  if (value >= implausibleSeconds) {
    throw new InvalidArgumentError(argument, `must be in Unix seconds, but ${value} looks like milliseconds.`);
  }
}
