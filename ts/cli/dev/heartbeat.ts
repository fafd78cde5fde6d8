import { setTimeout as sleep } from "node:timers/promises";
import type { LocalClients } from "../chain/localClients.js";

/**
 * Anvil mines only for a transaction, so on an idle chain no delay would ever end. Until `signal` aborts, this mines an
 * empty block after each interval without one, unless the user has paused mining.
 */
export async function keepTimeMoving(
  { publicClient, testClient }: Pick<LocalClients, "publicClient" | "testClient">,
  signal: AbortSignal,
  intervalMs = 20_000,
): Promise<void> {
  let seen: bigint | undefined;
  do {
    try {
      const head = await publicClient.getBlockNumber({ cacheTime: 0 });
      const isIdle = head === seen && (await testClient.getAutomine());
      if (isIdle) await testClient.mine({ blocks: 1 });
      seen = isIdle ? head + 1n : head;
    } catch {
      // A chain that has died is reported by whoever started it.
    }
  } while (await sleep(intervalMs, true, { signal }).catch(() => false));
}
