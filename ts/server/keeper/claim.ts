import { getStrategyFees, toClaimStrategyFeesCall } from "../../sdk/strategies/listings.js";
import { type Keeper, service } from "./context.js";

/** Twenty times the gas of a claim, so that claiming costs at most a twentieth of what it brings. */
const worthwhileGas = 1_000_000n;

/** Moves strategies' refunds from the module to the relayer's key, at most once in a day. */
export async function claimRefunds({ chain, sender }: Keeper): Promise<void> {
  const earned = await getStrategyFees(chain.client, { earner: sender.address });
  if (earned === 0n || earned < worthwhileGas * (await chain.client.getGasPrice())) return;
  const day = (await chain.client.getBlock()).timestamp / 86_400n;
  await sender.submit({ ...toClaimStrategyFeesCall(), chain, service, key: `keeper:claim:${sender.address}:${day}` });
}
