import { type ChildProcess, fork } from "node:child_process";
import { once } from "node:events";
import { describe, expect, onTestFinished, test } from "vitest";
import type { Task } from "../../ts/server/sender/Sender.js";
import { baseVariables, chainVariables } from "../server/backend.js";
import { createPostgresDatabase, postgresUrl } from "../server/databases.js";
import { setUpRelayer, startNodeRelay } from "../server/relayer.js";
import { startChain } from "../support/stack.js";

async function kill(child: ChildProcess) {
  if (child.kill("SIGKILL")) await once(child, "exit");
}

describe.skipIf(!postgresUrl)("senders in separate processes", () => {
  test("kill -9 before or after a broadcast loses no call, repeats none and leaves no gap", async () => {
    const [node, database] = await Promise.all([
      startChain({ deploy: "nothing", anvilArgs: ["--no-mining"] }),
      createPostgresDatabase(),
    ]);
    onTestFinished(node.stop);
    onTestFinished(database.drop);
    const relayer = await setUpRelayer(node);

    /** `dies` is the moment of its first broadcast at which the process is killed. */
    async function startProcess(dies?: "before" | "after") {
      const relay = await startNodeRelay(node.rpcUrl, async ({ method }, forward) => {
        if (!dies || method !== "eth_sendRawTransaction") return forward();
        if (dies === "after") await forward();
        await kill(child);
        return "";
      });
      const env = {
        ...baseVariables,
        ...chainVariables({ rpcUrl: relay.url }),
        DATABASE_URL: database.url,
        MORTISE_RELAYER_KEY: relayer.privateKey,
      };
      const child = fork("test/replicas/submitter.ts", { env, execArgv: ["--import", "tsx"] });
      onTestFinished(() => kill(child));
      const exit = once(child, "exit").then(() => undefined);
      const next = () => Promise.race([once(child, "message").then(([message]) => message), exit]);
      expect(await next()).toBe("ready");
      /** Undefined if the process dies first. */
      return (...keys: string[]): Promise<Task[] | undefined> => {
        child.send({ keys, to: relayer.counter });
        return next();
      };
    }

    const dieAfter = await startProcess("after");
    expect(await dieAfter("after")).toBeUndefined();
    const dieBefore = await startProcess("before");
    expect(await dieBefore("before")).toBeUndefined();
    const countPending = () => node.publicClient.getTransactionCount({ ...relayer, blockTag: "pending" });
    expect(await countPending()).toBe(1);

    // Nobody asks for the lost call again: a job finds it.
    const [first, second] = await Promise.all([startProcess(), startProcess()]);
    await expect.poll(countPending, { timeout: 30_000 }).toBe(2);

    const keys = ["after", "before", ..."abcdefghij"];
    const [ours, theirs] = await Promise.all([first(...keys), second(...keys)]);
    expect(ours?.map(({ id }) => id)).toEqual(theirs?.map(({ id }) => id));
    await node.testClient.mine({ blocks: 1 });
    expect(await first(...keys)).toMatchObject(keys.map(() => ({ status: "confirmed", final: true })));
    expect([await relayer.calls(), await relayer.nonce(), await countPending()]).toEqual([12, 12, 12]);
  }, 120_000);
});
