import { toHex } from "viem";
import { entryPoint07Address } from "viem/account-abstraction";
import { describe, expect, onTestFinished, test } from "vitest";
import { postgresUrl } from "../server/databases.js";
import { setUpPaymasters } from "../server/paymasters.js";
import { startChain } from "../support/stack.js";
import { type Replica, startCluster } from "./replicas.js";

const cost = 400_000;
const affordable = 37;

describe.skipIf(!postgresUrl)("two replicas", () => {
  test("200 concurrent requests never overspend a budget, and a restart forgets nothing", async () => {
    const stack = await startChain();
    onTestFinished(stack.stop);
    const cluster = await startCluster({ stack, variables: await setUpPaymasters(stack) });
    onTestFinished(cluster.stop);
    const [first, second] = cluster.replicas as [Replica, Replica];
    const rules = { maxTotal: String((affordable + 1) * cost - 1) };
    const { id: policyId } = (await first.admin("POST", "/policies", { name: "budget", chain: "31337", rules })).json;

    /** Resolves to "signed", or to why not. */
    function ask(replica: Replica, index: number): Promise<string> {
      const limit = toHex(cost / 4);
      const operation = {
        sender: toHex(index + 1, { size: 20 }),
        nonce: "0x0",
        callData: "0x",
        callGasLimit: limit,
        verificationGasLimit: limit,
        preVerificationGas: limit,
        paymasterVerificationGasLimit: limit,
        paymasterPostOpGasLimit: "0x0",
        maxFeePerGas: "0x1",
        maxPriorityFeePerGas: "0x1",
      };
      return replica.rpc("pm_getPaymasterData", operation, entryPoint07Address, "0x7a69", { policyId }).then(
        () => "signed",
        (error) => error.data?.rule ?? error.message,
      );
    }

    const outcomes = await Promise.all(
      Array.from({ length: 200 }, (_, index) => ask(index % 2 ? first : second, index)),
    );
    expect(outcomes.toSorted()).toEqual([
      ...Array(200 - affordable).fill("maxTotal"),
      ...Array(affordable).fill("signed"),
    ]);

    await Promise.all([first.kill(), second.kill()]);
    const restarted = await cluster.start();
    expect(await ask(restarted, 200)).toBe("maxTotal");
    const { total } = (await restarted.admin("GET", `/policies/${policyId}/spending`)).json;
    expect(total).toMatchObject({ reserved: String(affordable * cost), reservedCount: affordable });
  });
});
