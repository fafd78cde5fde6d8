import { and, desc, eq, inArray, ne, sql } from "drizzle-orm";
import { HTTPException } from "hono/http-exception";
import { BaseError, erc1271Abi, hashTypedData, isAddressEqual } from "viem";
import { addresses } from "../../bindings/addresses.js";
import { hasFailedInEvm } from "../../sdk/errors/refusals.js";
import { toError } from "../../sdk/strategies/errors.js";
import { toExecuteStrategyCall } from "../../sdk/strategies/execution.js";
import { getStrategyStatus } from "../../sdk/strategies/getStrategyStatus.js";
import { getStrategyTypedData, type SignedStrategy } from "../../sdk/strategies/signStrategy.js";
import type { Database } from "../database/Database.js";
import type { Keeper } from "./context.js";
import { isSubject, watch } from "./discover.js";
import { kinds } from "./kinds/index.js";
import { isOver } from "./prune.js";
import { type JobRow, keeperJobs, type Subject } from "./tables.js";

const erc1271Accepts = "0x1626ba7e";

const refusal = (status: 403 | 409 | 422 | 429, message: string) => new HTTPException(status, { message });

/** Stores a strategy that its account has signed. The same one again gives the same job. */
export async function registerStrategy(keeper: Keeper, signed: SignedStrategy, keyId: string): Promise<JobRow> {
  const { db, chain, settings } = keeper;
  const { account, nonce } = signed;
  if (!isAddressEqual(signed.module, addresses.strategyModule)) {
    throw refusal(422, `The keeper runs strategies only through the module at ${addresses.strategyModule}.`);
  }
  if (settings.onlyFor.length > 0 && !settings.onlyFor.includes(account.toLowerCase())) {
    throw refusal(403, "This keeper serves only the accounts in its MORTISE_KEEPER_ONLY_FOR.");
  }
  const subject = { chainId: chain.id, kind: "strategy", account, reference: nonce } as const;
  const { data } = toExecuteStrategyCall(signed);
  const known = await findJob(db, subject);
  if (known?.signed && toExecuteStrategyCall(known.signed).data === data) return known;

  const status = await getStrategyStatus(chain.client, signed);
  // The strategy's own failure may pass, such as a lack of funds. Anything else is a mistake to hear of now.
  if ("error" in status && status.error.code !== "STRATEGY_REFUSED") throw refusal(422, status.error.shortMessage);
  if (status.status === "blocked") await assertSigned(keeper, signed);
  const { timestamp } = await chain.client.getBlock();

  return db.transaction(async (tx) => {
    // Counts and the insert go together, across replicas.
    await tx.execute(sql`select pg_advisory_xact_lock(hashtext('mortise.keeper.register'))`);
    const rival = await findJob(tx, subject);
    if (rival?.signed && hash(rival.signed) !== hash(signed)) {
      throw refusal(409, "Another strategy with this nonce is registered. Sign this one with another salt.");
    }
    // The same terms under a new signature, as after a change of owner.
    if (rival) {
      const renewal = { signed, checkAt: Number(timestamp), version: sql`${keeperJobs.version} + 1` };
      await tx.update(keeperJobs).set(renewal).where(eq(keeperJobs.id, rival.id));
    } else {
      await assertRoom(keeper, tx, subject, keyId);
      await forgetOldest(keeper, tx, subject);
      await tx.insert(keeperJobs).values({ ...subject, signed, keyId, checkAt: Number(timestamp) });
    }
    return (await findJob(tx, subject)) as JobRow;
  });
}

/** Adds a payment or a plan whose logs lie before the first block that the keeper read. */
export async function registerSubject(keeper: Keeper, subject: Subject): Promise<JobRow> {
  const { db, chain } = keeper;
  const known = await findJob(db, subject);
  if (known && known.status !== "ended") return known;
  const block = await chain.client.getBlock();
  const at = { number: Number(block.number), timestamp: Number(block.timestamp) };
  const reading = await kinds[subject.kind].read(keeper, { ...subject, signed: null }, at);
  if (reading.status === "ended") throw refusal(422, reading.reason);
  await watch(db, subject, at);
  return (await findJob(db, subject)) as JobRow;
}

async function findJob(db: Database, subject: Subject): Promise<JobRow | undefined> {
  const [job] = await db.select().from(keeperJobs).where(isSubject(subject));
  return job;
}

function hash(signed: SignedStrategy) {
  return hashTypedData(getStrategyTypedData({ ...signed, value: BigInt(signed.value) }));
}

/** A revert does not show that the module got as far as the signature, and strangers must not fill an account's places. */
async function assertSigned({ chain }: Keeper, signed: SignedStrategy): Promise<void> {
  const { account, module, signature } = signed;
  const question = { abi: erc1271Abi, functionName: "isValidSignature", args: [hash(signed), signature] } as const;
  const answer = await chain.client.readContract({ ...question, address: account, account: module }).catch((error) => {
    if (!(error instanceof BaseError && hasFailedInEvm(error))) throw error;
  });
  if (answer !== erc1271Accepts) throw refusal(422, toError("InvalidStrategySignature", [account]).shortMessage);
}

async function assertRoom({ settings }: Keeper, tx: Database, subject: Subject, keyId: string): Promise<void> {
  const isLive = ne(keeperJobs.status, "ended");
  const ofAccount = await tx.$count(keeperJobs, and(isSubject({ ...subject, reference: undefined }), isLive));
  if (ofAccount >= settings.strategiesPerAccount) {
    throw refusal(429, `The account has ${ofAccount} strategies here, which is the limit. Cancel one first.`);
  }
  const ofKey = await tx.$count(keeperJobs, and(eq(keeperJobs.keyId, keyId), isLive));
  if (ofKey >= settings.strategiesPerKey) {
    throw refusal(429, `This API key has ${ofKey} strategies here, which is the limit.`);
  }
}

/** Letting a strategy expire costs nothing, so without this one account could fill the table with ended ones. */
async function forgetOldest({ settings }: Keeper, tx: Database, subject: Subject): Promise<void> {
  const surplus = tx
    .select({ id: keeperJobs.id })
    .from(keeperJobs)
    .where(and(isSubject({ ...subject, reference: undefined }), isOver))
    .orderBy(desc(keeperJobs.lookedAt))
    .offset(settings.strategiesPerAccount);
  await tx.delete(keeperJobs).where(and(inArray(keeperJobs.id, surplus), isOver));
}
