import { describe, expect, onTestFinished, test } from "vitest";
import * as sdk from "../../ts/sdk/index.js";
import { postgresUrl } from "../server/databases.js";
import { day, guard, passTime, signRecovery } from "../server/recovery/guardians.js";
import { setUpRelayer, startNodeRelay } from "../server/relayer.js";
import { startUpstream } from "../server/servers.js";
import { startChain } from "../support/stack.js";
import { type Replica, startCluster } from "./replicas.js";

const patience = { timeout: 45_000, interval: 100 };

describe.skipIf(!postgresUrl)("two recovery relayers", () => {
  test("RLY-1: kill -9 mid-send loses no recovery, repeats no transaction or alert and leaves no gap", async () => {
    const chain = await startChain();
    onTestFinished(chain.stop);
    const relayer = await setUpRelayer(chain);
    const accounts = [await guard(chain), await guard(chain), await guard(chain)] as const;
    const requests = await Promise.all(accounts.map(({ address }) => signRecovery(chain, address)));
    const hook = await startUpstream();

    // One kill catches three requests: after the broadcast, before it, and before the sender has a record.
    const [broadcast, unbroadcast, unsent] = accounts.map(({ address }) => address.slice(2).toLowerCase());
    const reached = new Set<string | undefined>();
    let simulations = 0;
    const node = await startNodeRelay(chain.rpcUrl, async ({ method, params }, forward) => {
      const subject = [broadcast, unbroadcast, unsent].find((name) => JSON.stringify(params ?? []).includes(`${name}`));
      const isSenders = method === "eth_estimateGas" && subject === unsent && ++simulations > 1;
      if (!isSenders && method !== "eth_sendRawTransaction") return forward();
      if (subject === broadcast) await forward();
      reached.add(subject);
      return new Promise(() => {});
    });
    const variables = {
      MORTISE_RELAYER_KEY: relayer.privateKey,
      MORTISE_RECOVERY_RELAYER: "on",
      MORTISE_FIRST_BLOCK_31337: "0",
      MORTISE_WEBHOOKS_ALLOW_PRIVATE: "true",
    };
    const cluster = await startCluster({ stack: chain, variables, count: 0 });
    onTestFinished(cluster.stop);
    const connect = (replica: Replica) => sdk.createRecoveryRelayerClient({ ...replica, chainId: 31337 });

    const victim = await cluster.start({ MORTISE_NODE_URL_31337: node.url, MORTISE_JOB_INTERVAL_MS: "600000" });
    const owner = chain.walletClient.account;
    const account = await sdk.toMortiseAccount({ client: chain.publicClient, owner, address: accounts[0].address });
    await connect(victim).addWebhookAlert({ account, url: hook.url });
    const interrupted = [];
    for (const signed of requests) {
      interrupted.push(
        connect(victim)
          .relay(signed)
          .catch(({ code }) => code),
      );
      await expect.poll(() => reached.size, patience).toBe(interrupted.length);
    }
    await victim.kill();
    expect(await Promise.all(interrupted)).toEqual(Array(3).fill("UNREACHABLE"));
    expect(await relayer.nonce()).toBe(1);

    // Nobody asks again: the jobs find all three.
    const [first, second] = await Promise.all([cluster.start().then(connect), cluster.start().then(connect)]);
    const statuses = async () => {
      const tasks = await Promise.all(accounts.map(({ address }) => first.listTasks({ account: address })));
      return tasks.flat().map(({ status }) => status);
    };
    await expect.poll(statuses, patience).toEqual(Array(3).fill("waiting"));
    for (const signed of requests) expect(await first.relay(signed)).toEqual(await second.relay(signed));
    await passTime(chain, day);
    await expect.poll(statuses, patience).toEqual(Array(3).fill("completed"));

    const owners = await Promise.all(accounts.map(({ getOwners }) => getOwners()));
    expect(owners).toEqual(requests.map(({ newOwner }) => [newOwner]));
    expect(await chain.publicClient.getTransactionCount({ ...relayer, blockTag: "pending" })).toBe(6);
    const heard = () => hook.received.map(({ body }) => JSON.parse(body).type).sort();
    await expect.poll(heard, patience).toEqual(["recovery.completed", "recovery.started"]);
  }, 120_000);
});
