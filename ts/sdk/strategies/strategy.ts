import type { Address, Hex } from "viem";
import { assertBytes, assertNonZeroAddress, assertUint } from "../errors/assertions.js";
import { InvalidArgumentError } from "../errors/base.js";

/** In the order of the contract's enum. */
const operations = ["call", "delegatecall"] as const;

export type StrategyOperation = (typeof operations)[number];

/** What the account will do. */
export type Strategy = {
  /** Defaults to "call". */
  operation?: StrategyOperation | undefined;
  strategy: Address;
  /** In wei, from the account's balance. */
  value?: bigint | undefined;
  strategyData: Hex;
  /** With these two, the strategy runs only while a static call to `trigger` returns true. */
  trigger?: Address | undefined;
  triggerData?: Hex | undefined;
};

export function encodeOperation(operation: StrategyOperation): number {
  const index = operations.indexOf(operation);
  if (index >= 0) return index;
  throw new InvalidArgumentError("operation", `must be "call" or "delegatecall", but is ${String(operation)}.`);
}

/** The contract's struct, with or without a trigger. */
export function toTransaction(parameters: Strategy) {
  const { operation = "call", strategy, value = 0n, strategyData, trigger, triggerData } = parameters;
  assertNonZeroAddress("strategy", strategy);
  assertUint("value", value, 256);
  assertBytes("strategyData", strategyData);
  if (operation === "delegatecall" && value !== 0n) {
    throw new InvalidArgumentError("value", "must be 0 for a delegatecall, which spends the account's coin itself.");
  }
  const plain = { operation: encodeOperation(operation), strategy, value, strategyData };
  if (trigger === undefined && triggerData === undefined) return { isTriggered: false, fields: plain } as const;

  assertNonZeroAddress("trigger", trigger);
  assertBytes("triggerData", triggerData);
  return { isTriggered: true, fields: { ...plain, trigger, triggerData } } as const;
}
