import { type Address, maxUint112 } from "viem";
import type { SessionConsent } from "../../../react/index.js";

type Terms = Pick<SessionConsent["prepared"]["session"], "permissions" | "expirySec" | "periodsStartSec">;

/** What a renewing limit comes to by the session's end. Without `token` it is the chain's own currency. */
export type RenewedSum = { token: Address | undefined; isForFees: boolean; amount: bigint };

const day = 86_400;
const noLimit = "With an unlimited amount, the app can take all that you hold of that currency.";
const renewsOften = "A limit renews more than once a day, so even a small amount could empty your account quickly.";

/** What the sentences of a grant leave the reader to work out. */
export function weighLimits({ permissions, expirySec, periodsStartSec }: Terms) {
  const sums: RenewedSum[] = [];
  const warnings = new Set<string>();
  for (const { type, data } of permissions) {
    if (type !== "gas-limit" && type !== "native-token-transfer" && type !== "erc20-token-transfer") continue;
    const total = BigInt((type === "gas-limit" ? data.limit : data.allowance) ?? maxUint112);
    const { amount = maxUint112, seconds = 0 } = data.period ?? {};
    // The last period counts in full, however little of it is left.
    const periods = seconds ? Math.floor((expirySec - periodsStartSec) / seconds) + 1 : 1;
    const renewed = BigInt(amount) * BigInt(periods);
    if (total >= maxUint112 && renewed >= maxUint112) warnings.add(noLimit);
    else if (periods > 1 && renewed < total) {
      const token = type === "erc20-token-transfer" ? data.address : undefined;
      sums.push({ token, isForFees: type === "gas-limit", amount: renewed });
      if (seconds < day) warnings.add(renewsOften);
    }
  }
  return { sums, warnings: [...warnings] };
}
