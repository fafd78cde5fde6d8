import type { Address, Hex } from "viem";

/** In the asset's smallest unit, below 2^112. `maxUint256` means unlimited. */
export type Amount = bigint | Hex;

/** At most `amount` in each period. Periods follow one another from the session's start, and nothing carries over. */
export type Period<amount = Amount> = { amount: amount; seconds: number };

/** In the order of `ContractCallRule.Operator`. */
export const operators = ["equal", "notEqual", "atMost", "atLeast"] as const;

/** Compares the 32-byte word at `index` after the selector, as an unsigned number. It suits static arguments only. */
export type Condition<word = bigint | Hex> = { index: number; operator: (typeof operators)[number]; value: word };

type Spending<amount> = {
  /** The total. It may be left out where `period` is given. */
  allowance?: amount | undefined;
  period?: Period<amount> | undefined;
  /** Anyone, if left out. */
  recipients?: readonly Address[] | undefined;
};

type Functions<amount> = { functions: readonly Hex[]; conditions?: readonly Condition<amount>[] | undefined };

export type Permission<amount = Amount> =
  | { type: "native-token-transfer"; data: Spending<amount> }
  | {
      type: "erc20-token-transfer";
      data: Spending<amount> & { address: Address; spenders?: readonly Address[] | undefined };
    }
  | { type: "gas-limit"; data: { limit?: amount | undefined; period?: Period<amount> | undefined } }
  | { type: "contract-access"; data: { address: Address } }
  | { type: "functions-on-contract"; data: Functions<amount> & { address: Address } }
  | { type: "functions-on-all-contracts"; data: Functions<amount> }
  | { type: "account-functions"; data: { functions: readonly Hex[] } }
  | { type: "root"; data?: undefined };

export type PermissionType = Permission["type"];

/** A permission that was checked, in a form that survives `JSON.stringify`. */
export type ParsedPermission = Permission<Hex>;

export function ofType<type extends PermissionType>(permissions: readonly ParsedPermission[], type: type) {
  return permissions.filter((each): each is Extract<ParsedPermission, { type: type }> => each.type === type);
}
