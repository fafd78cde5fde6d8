import { formatNumber } from "./format.js";
import { type Figures, figureOf } from "./snapshot.js";

/** The most gas that Mortise may use in a scenario: in total, or on top of the scenario that `above` names. */
export type Target = { id: string; required: number; tuned: number; enforce: "required" | "tuned"; above?: string };

/** Once a tuned target is met, change its `enforce` to keep it so. */
export const targets: readonly Target[] = [
  { id: "create", required: 182_000, tuned: 178_000, enforce: "tuned" },
  { id: "native", required: 91_000, tuned: 88_100, enforce: "tuned" },
  { id: "erc20", required: 97_500, tuned: 94_800, enforce: "tuned" },
  { id: "passkey", required: 26_000, tuned: 20_000, enforce: "tuned", above: "native" },
  { id: "session", required: 125_000, tuned: 117_000, enforce: "tuned" },
  { id: "grant", required: 260_000, tuned: 216_000, enforce: "required" },
];

/** The scenarios in which Mortise must cost less than SimpleAccount. */
const TRANSFERS = ["native", "erc20"];

export type Limit = { id: string; limit: number; above?: string | undefined };

export function toLimit(target: Target): Limit {
  return { id: target.id, limit: target[target.enforce], above: target.above };
}

/** The gas that counts against a target. */
export function countedGas(gas: Figures, { id, above }: Pick<Limit, "id" | "above">): number {
  return figureOf(gas, id) - (above === undefined ? 0 : figureOf(gas, above));
}

/** One line for each figure over its limit. */
export function findMissedTargets(gas: Figures, limits: readonly Limit[]): string[] {
  return limits.flatMap(({ id, limit, above }) => {
    const counted = countedGas(gas, { id, above });
    return counted <= limit ? [] : `${id}: ${formatNumber(counted)} gas misses the target of ${formatNumber(limit)}.`;
  });
}

/** One line for each transfer that is not cheaper than on SimpleAccount. */
export function findDearTransfers(mortise: Figures, simpleAccount: Figures): string[] {
  return TRANSFERS.flatMap((id) => {
    const [ours, theirs] = [figureOf(mortise, id), figureOf(simpleAccount, id)];
    return ours < theirs
      ? []
      : `${id}: ${formatNumber(ours)} gas is not below SimpleAccount's ${formatNumber(theirs)}.`;
  });
}
