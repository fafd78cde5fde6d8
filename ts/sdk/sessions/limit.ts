import { type Hex, maxUint112 } from "viem";
import type { Period } from "./permissions.js";

/** The largest amount that a limit holds. */
export const unlimited = maxUint112;

/** With a `period` of zero seconds, only the total applies. */
export type Limit = { total: bigint; perPeriod: bigint; period: number };

export function toLimit(total: Hex | undefined, period: Period<Hex> | undefined): Limit {
  return {
    total: total === undefined ? unlimited : BigInt(total),
    perPeriod: BigInt(period?.amount ?? 0),
    period: period?.seconds ?? 0,
  };
}

/** `total(14) ‖ perPeriod(14) ‖ periodSeconds(4)` */
export function packLimit({ total, perPeriod, period }: Limit): bigint {
  return (total << 144n) | (perPeriod << 32n) | BigInt(period);
}
