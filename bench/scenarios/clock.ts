// Times that reach calldata are fixed. They lie far ahead, as a chain cannot go back.
import type { AnvilClient } from "../../test/peers/client.js";

const NOW = 4_000_000_001;
export const TOMORROW = NOW + 86_400;

export async function fixTime(client: AnvilClient): Promise<void> {
  await client.setNextBlockTimestamp({ timestamp: BigInt(NOW) });
  await client.mine({ blocks: 1 });
}
