import type { Client } from "viem";
import { getBlock } from "viem/actions";

/** `now` is the later of the two clocks: an idle chain's last block lags behind ours, and a warped one's runs ahead. */
export async function getTime(client: Client): Promise<{ blockTime: number; now: number }> {
  const blockTime = Number((await getBlock(client)).timestamp);
  return { blockTime, now: Math.max(blockTime, Math.floor(Date.now() / 1000)) };
}
