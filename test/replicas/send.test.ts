import { eq } from "drizzle-orm";
import { pino } from "pino";
import type { Address, Hex } from "viem";
import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import { type Connection, openDatabase } from "../../ts/server/index.js";
import { Calls } from "../../ts/server/wallet/calls/Calls.js";
import { getCallId } from "../../ts/server/wallet/calls/ids.js";
import { calls } from "../../ts/server/wallet/calls/tables.js";
import { chainId, createUser } from "../server/calls/operations.js";
import { type Relay, result, startRelay } from "../server/calls/relay.js";
import { postgresUrl } from "../server/databases.js";
import { startStack, type TestStack } from "../support/stack.js";
import { type Cluster, type Replica, startCluster } from "./replicas.js";

const blockedInserts = `select pid from pg_stat_activity
  where datname = current_database() and wait_event_type = 'Lock' and query like 'insert into "calls"%'`;

const eventually = (check: () => unknown) => vi.waitFor(check, { timeout: 45_000, interval: 50 });

describe.skipIf(!postgresUrl)("two replicas", () => {
  let stack: TestStack;
  let bundler: Relay;
  let cluster: Cluster;
  let connection: Connection;

  beforeAll(async () => {
    stack = await startStack();
    bundler = await startRelay(stack.bundlerUrl);
    cluster = await startCluster({ stack: { rpcUrl: stack.rpcUrl, bundlerUrl: bundler.url } });
    connection = await openDatabase({ url: cluster.databaseUrl }, pino({ enabled: false }));
  });

  afterAll(async () => {
    await connection?.close();
    await cluster?.stop();
    bundler?.stop();
    await stack?.stop();
  });

  async function prepareCall() {
    const user = await createUser(stack, new Calls(connection.db));
    const { request, hash } = await user.prepare();
    const send = async (through: Replica): Promise<Hex> => (await through.rpc("wallet_sendPreparedCalls", request)).id;
    return { ...user, hash, id: getCallId(chainId, hash), send };
  }

  test("kill -9 at any step of a send loses no accepted call and runs none twice", async () => {
    const [victim, survivor] = cluster.replicas as [Replica, Replica];
    const statusOf = async ({ id }: { id: Hex }) => (await survivor.rpc("wallet_getCallsStatus", id)).status;
    // One kill catches four sends, each stopped at the step that it is named after.
    const all = await Promise.all([prepareCall(), prepareCall(), prepareCall(), prepareCall()]);
    const [unrecorded, recorded, submitted, answered] = all;

    const reached = new Set<Address>();
    let release = () => {};
    const released = new Promise<string>((resolve) => {
      release = () => resolve("");
    });
    bundler.on("eth_sendUserOperation", async ({ params }, forward) => {
      const [{ sender }] = params as [{ sender: Address }];
      // The bundler takes this one, and forgets it.
      if (sender === answered.address) return result(answered.hash);
      if (sender === submitted.address) await forward();
      reached.add(sender);
      return released;
    });

    expect(await answered.send(victim)).toBe(answered.id);
    const interrupt = (call: typeof recorded) => call.send(victim).catch((error: Error) => error.message);
    const interrupted = [interrupt(recorded), interrupt(submitted)];
    await eventually(() => expect(reached.size).toBe(2));
    await connection.db.transaction(async (lock) => {
      await lock.execute("lock table calls in share mode");
      interrupted.push(interrupt(unrecorded));
      await eventually(async () => expect((await connection.executeSql(blockedInserts)).rows).toHaveLength(1));
      await victim.kill();
      // PostgreSQL would otherwise finish the dead client's statement, which is the case of `recorded`.
      await connection.executeSql(`select pg_terminate_backend(pid, 10000) from (${blockedInserts}) as blocked`);
    });
    expect(await Promise.all(interrupted)).toEqual(Array(3).fill("fetch failed"));
    bundler.reset();
    release();

    expect(reached).not.toContain(unrecorded.address);
    await expect(statusOf(unrecorded)).rejects.toMatchObject({ code: 5730 });
    await unrecorded.send(survivor);
    await connection.db.update(calls).set({ dueAt: new Date() }).where(eq(calls.id, answered.id));

    for (const call of all) {
      await eventually(async () => expect(await statusOf(call)).toBe(200));
      expect(await call.send(survivor)).toBe(call.id);
      expect(await call.paid()).toBe(1n);
    }
  });
});
