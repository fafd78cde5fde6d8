import { type Address, encodeAbiParameters, type Hex, isAddressEqual, parseAbiParameters } from "viem";
import { addresses } from "../../bindings/addresses.js";
import type { HookInstall } from "../erc6900/hooks.js";
import { assertBytes, assertNonZeroAddress, assertUint, assertWholeNumber } from "../errors/assertions.js";
import { InvalidArgumentError } from "../errors/base.js";
import { assertSeconds, type HookEntity } from "./hookEntity.js";

export type AllowedTarget = {
  address: Address;
  /** `"any"` allows any calldata, and none. */
  selectors: readonly Hex[] | "any";
};

export type TokenLimit = {
  address: Address;
  /** The total, in the token's smallest unit. */
  limit: bigint;
  /** At most `limit` in each period of `seconds`, counted from `start` in Unix seconds, which defaults to zero. */
  period?: { limit: bigint; seconds: number; start?: number | undefined } | undefined;
  /** Who may be approved. Defaults to nobody. */
  spenders?: readonly Address[] | undefined;
};

export type ToAllowlistHooksParameters = HookEntity & {
  targets?: readonly AllowedTarget[] | undefined;
  /** Allowed on every target, with no value. */
  selectors?: readonly Hex[] | undefined;
  /** Each may be transferred and approved within its limit, and not otherwise called. */
  tokens?: readonly TokenLimit[] | undefined;
};

const maxTokens = 16;

const settings = parseAbiParameters([
  "uint32, Target[], bytes4[], Token[]",
  "struct Target { address target; bytes4[] selectors; }",
  "struct Token { address token; uint112 total; uint112 perPeriod; uint32 period; uint48 start; address[] spenders; }",
]);

/** Holds a validation to listed calls and token limits. Install every entry that it returns. */
export function toAllowlistHooks(parameters: ToAllowlistHooksParameters): HookInstall[] {
  const { entityId, targets = [], selectors = [], tokens = [] } = parameters;
  assertWholeNumber("entityId", entityId, 32);
  assertSelectors("selectors", selectors);
  if (tokens.length > maxTokens) {
    throw new InvalidArgumentError("tokens", `may have ${maxTokens} entries, but has ${tokens.length}.`);
  }
  const initData = encodeAbiParameters(settings, [entityId, targets.map(toTarget), selectors, tokens.map(toToken)]);
  const hook = { address: addresses.allowlist, entityId };
  const atValidation = { ...hook, isForValidation: true, initData };
  return tokens.length === 0 ? [atValidation] : [atValidation, { ...hook, runsAfter: true }];
}

function toTarget({ address, selectors }: AllowedTarget, index: number) {
  const name = `targets[${index}]`;
  assertNonZeroAddress(`${name}.address`, address);
  if (selectors === "any") return { target: address, selectors: [] };
  // The contract reads an empty list as every function.
  if (!selectors?.length) throw new InvalidArgumentError(`${name}.selectors`, 'must list a selector, or be "any".');
  assertSelectors(`${name}.selectors`, selectors);
  return { target: address, selectors };
}

function toToken({ address, limit, period, spenders = [] }: TokenLimit, index: number, all: readonly TokenLimit[]) {
  const name = `tokens[${index}]`;
  assertNonZeroAddress(`${name}.address`, address);
  if (all.slice(0, index).some((earlier) => isAddressEqual(earlier.address, address))) {
    throw new InvalidArgumentError(`${name}.address`, "already has a limit.");
  }
  assertUint(`${name}.limit`, limit, 112);
  for (const [i, spender] of spenders.entries()) assertNonZeroAddress(`${name}.spenders[${i}]`, spender);
  const { limit: perPeriod = 0n, seconds = 0, start = 0 } = period ?? {};
  assertUint(`${name}.period.limit`, perPeriod, 112);
  assertWholeNumber(`${name}.period.seconds`, seconds, 32);
  assertSeconds(`${name}.period.start`, start);
  if (period && (perPeriod === 0n || seconds === 0)) {
    throw new InvalidArgumentError(`${name}.period`, "needs a `limit` and `seconds` above zero.");
  }
  return { token: address, total: limit, perPeriod, period: seconds, start, spenders };
}

function assertSelectors(argument: string, selectors: readonly Hex[]) {
  for (const [index, selector] of selectors.entries()) assertBytes(`${argument}[${index}]`, selector, 4);
}
