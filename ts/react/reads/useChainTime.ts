import { useEffect, useState } from "react";
import { usePublicQuery } from "../core/useChainQuery.js";

type Reading = { timestamp: number; readAt: number };

/** Seconds since 1970 by the chain's clock, which a development chain moves ahead. Undefined until it has been read. */
export function useChainTime(): number | undefined {
  const { data } = usePublicQuery(["chainTime"], async ({ client, previous }): Promise<Reading> => {
    // An idle chain's last block is old, but the pending one has the time that the next would get.
    const block = await client.getBlock({ blockTag: "pending" }).catch(() => client.getBlock());
    const timestamp = Number(block.timestamp);
    const last = previous as Reading | undefined;
    return last?.timestamp === timestamp ? last : { timestamp, readAt: Date.now() };
  });
  const [now, setNow] = useState(0);
  useEffect(() => {
    const timer = setInterval(() => setNow(Date.now()), 1000);
    return () => clearInterval(timer);
  }, []);
  return data && data.timestamp + Math.max(0, Math.floor((now - data.readAt) / 1000));
}
