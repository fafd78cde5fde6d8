import { getOracleFee, getOracleProvider, signOracleFee, toSetOracleFeeCall } from "../../sdk/index.js";
import type { ServedChain } from "../chains/connectChain.js";
import type { Prices } from "./Prices.js";

/**
 * Brings one fee on chain into line with the settings. Fees share the provider's nonce, which is read from the chain
 * and names the task: however many replicas run this, one transaction is sent for each nonce.
 */
export async function setNextFee({ markets, signer, sender }: Prices, chain: ServedChain): Promise<void> {
  const provider = signer.address;
  // The nonce comes first. Were a fee to land after it is read, this one would be refused and not repeated.
  const { nonce, isBurned } = await getOracleProvider(chain.client, { provider });
  if (isBurned) return;
  for (const { dataKey, settings } of markets) {
    const { fee } = settings;
    if (fee === undefined || fee === (await getOracleFee(chain.client, { provider, dataKey }))) continue;
    const signed = await signOracleFee({ provider: signer, chainId: chain.id, nonce, dataKey, fee });
    const { to, data } = toSetOracleFeeCall(signed);
    await sender.submit({ chain, service: "prices", key: `price-fee:${provider}:${nonce}`, to, data });
    return;
  }
}
