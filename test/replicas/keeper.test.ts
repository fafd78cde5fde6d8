import { describe, expect, onTestFinished, test } from "vitest";
import { addresses } from "../../ts/bindings/addresses.js";
import { createKeeperClient } from "../../ts/sdk/index.js";
import { connect } from "../peers/client.js";
import { postgresUrl } from "../server/databases.js";
import { listCounter, subscribe } from "../server/keeper/orders.js";
import { setUpRelayer, startNodeRelay } from "../server/relayer.js";
import { mortiseKind } from "../support/automation.js";
import { startChain } from "../support/stack.js";
import { type Replica, startCluster } from "./replicas.js";

describe.skipIf(!postgresUrl)("keepers in separate processes", () => {
  test("kill -9 before or after a broadcast loses no job, runs none twice and leaves no gap", async () => {
    const node = await startChain();
    onTestFinished(node.stop);
    const [client, relayer] = await Promise.all([connect(node.rpcUrl), setUpRelayer(node)]);
    const account = await mortiseKind.create(client, addresses.requestModule, addresses.strategyModule);
    const subscriptions = [];
    for (let n = 0; n < 4; n++) subscriptions.push(await subscribe(client, account));
    const counter = await listCounter(client);

    const variables = { MORTISE_KEEPER: "on", MORTISE_RELAYER_KEY: relayer.privateKey, MORTISE_FIRST_BLOCK_31337: "0" };
    const cluster = await startCluster({ stack: node, variables, count: 0 });
    onTestFinished(cluster.stop);

    /** Its first broadcast waits until the test has the process, and is its last act. */
    async function startDoomed(dies: "before" | "after") {
      let death: Promise<unknown> | undefined;
      const relay = await startNodeRelay(node.rpcUrl, async ({ method }, forward) => {
        if (method !== "eth_sendRawTransaction") return forward();
        const doomed = await replica;
        if (dies === "after") await forward();
        death ??= doomed.kill();
        await death;
        return "";
      });
      const replica: Promise<Replica> = cluster.start({ MORTISE_NODE_URL_31337: relay.url });
      await replica;
      await expect.poll(() => death !== undefined, { timeout: 60_000 }).toBe(true);
      await death;
    }

    await startDoomed("after");
    expect(await relayer.nonce()).toBe(1);
    await startDoomed("before");
    expect(await relayer.nonce()).toBe(1);

    const replicas = await Promise.all([cluster.start(), cluster.start()]);
    const signed = await counter.sign(account);
    await Promise.all(replicas.map((replica) => createKeeperClient(replica).registerStrategy(signed)));
    const statuses = async () =>
      (await createKeeperClient(replicas[0]).listJobs({ account: account.address })).map(({ status }) => status).sort();
    await expect.poll(statuses, { timeout: 60_000 }).toEqual(["ended", ...subscriptions.map(() => "scheduled")]);

    expect(await Promise.all(subscriptions.map(({ payments }) => payments()))).toEqual([1, 1, 1, 1]);
    const pending = await client.getTransactionCount({ ...relayer, blockTag: "pending" });
    expect([await counter.runs(), await relayer.nonce(), pending]).toEqual([1, 5, 5]);
  }, 240_000);
});
