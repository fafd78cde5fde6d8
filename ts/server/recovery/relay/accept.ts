import { and, eq, ne } from "drizzle-orm";
import type { ServedChain } from "../../chains/connectChain.js";
import type { Database } from "../../database/Database.js";
import type { ApiKey } from "../../keys/ApiKeys.js";
import { type Relay, recoveryRelays as relays } from "../tables.js";
import { charge, exclusively, quoteCall } from "./allowances.js";
import { type Context, moduleAddress, startPurpose } from "./context.js";
import { observe } from "./observe.js";
import { RelayError } from "./RelayError.js";
import type { RelayRequest } from "./request.js";

/** Simulates a request, charges it and records it. The same request gives the same record, unless that has failed. */
export async function accept(context: Context, chain: ServedChain, key: ApiKey, request: RelayRequest): Promise<Relay> {
  const { account, newOwner, nonce, data } = request;
  const ofAccount = and(eq(relays.chainId, chain.id), eq(relays.account, account));
  const findStarting = (db: Database) =>
    db
      .select()
      .from(relays)
      .where(and(ofAccount, eq(relays.status, "starting")));
  const findSame = async (db: Database) => {
    const isSame = and(ofAccount, eq(relays.data, data), ne(relays.status, "failed"));
    return (await db.select().from(relays).where(isSame))[0];
  };

  for (const starting of await findStarting(context.db)) await observe(context, chain, starting);
  const known = await findSame(context.db);
  if (known) return known;

  // A call to an address without code would succeed, and be paid for.
  if (!(await chain.client.getCode({ address: moduleAddress }))) {
    throw new RelayError("NOT_DEPLOYED", `The recovery module is not deployed on chain ${chain.id}.`);
  }
  const searchedTo = Number(await chain.client.getBlockNumber()) - chain.confirmations;
  let quote: bigint;
  try {
    quote = await quoteCall(context, chain, data);
  } catch (error) {
    // Another replica may have sent this very request meanwhile, and so be the reason why it fails now.
    const rival = await findSame(context.db);
    if (rival) return rival;
    throw error;
  }

  return exclusively(context.db, chain.id, async (tx) => {
    const rival = await findSame(tx);
    if (rival) return rival;
    // The simulation does not see a transaction that waits, after which this one would revert at our cost.
    if ((await findStarting(tx)).length > 0) {
      throw new RelayError("RECOVERY_ALREADY_PENDING", "Another request for this account is waiting to be mined.");
    }
    const facts = { chainId: chain.id, keyId: key.id, account, newOwner, nonce, data, searchedTo };
    const [relay] = (await tx
      .insert(relays)
      .values({ ...facts, status: "starting", checkAt: new Date() })
      .returning()) as [Relay];
    await charge(tx, context.settings, relay, startPurpose(relay), quote);
    return relay;
  });
}
