import { type Hex, keccak256, parseEther, stringToHex, toFunctionSelector } from "viem";
import { formatUserOperationGas, formatUserOperationRequest } from "viem/account-abstraction";
import { generatePrivateKey, privateKeyToAddress } from "viem/accounts";
import { expect, onTestFinished, test, vi } from "vitest";
import { addresses } from "../../ts/bindings/addresses.js";
import { getOracleDataTimestamp } from "../../ts/sdk/index.js";
import { startRelay } from "../server/calls/relay.js";
import { postgresUrl } from "../server/databases.js";
import { startUpstream } from "../server/servers.js";
import * as accounts from "../support/accounts.js";
import { startStack } from "../support/stack.js";
import { type Replica, startCluster } from "./replicas.js";

const eventually = (check: () => unknown) => vi.waitFor(check, { timeout: 45_000, interval: 50 });

test.skipIf(!postgresUrl)(
  "a store that kill -9 interrupts is made once by the other replica, and serves the operation",
  { timeout: 180_000 },
  async () => {
    const stack = await startStack();
    onTestFinished(stack.stop);
    const node = await startRelay(stack.rpcUrl);
    onTestFinished(() => void node.stop());
    let observedAt: number | undefined;
    const feed = await startUpstream((response) => {
      observedAt ??= Date.now();
      response.end(JSON.stringify({ price: 3000, at: observedAt }));
    });
    const [relayerKey, signerKey] = [generatePrivateKey(), generatePrivateKey()];
    const [relayer, provider] = [privateKeyToAddress(relayerKey), privateKeyToAddress(signerKey)];
    await accounts.fund(stack, relayer);
    const cluster = await startCluster({
      stack: { rpcUrl: node.url, bundlerUrl: stack.bundlerUrl },
      variables: {
        MORTISE_RELAYER_KEY: relayerKey,
        MORTISE_PRICE_SIGNER_KEY: signerKey,
        MORTISE_PRICE_CLOCK: "chain",
        MORTISE_PRICE_STORES_PER_DAY: "1",
        MORTISE_MARKET_ETH_USD: `url=${feed.url} price=price time=at`,
      },
    });
    onTestFinished(cluster.stop);
    const [victim, survivor] = cluster.replicas as [Replica, Replica];

    const dataKey = keccak256(stringToHex("ETH_USD"));
    const consumer = await accounts.deployMock(stack, "PriceConsumer", [addresses.oracleEntrypoint, provider, dataKey]);
    const need = { provider, requester: consumer.address, dataKey };
    const account = await accounts.createFundedAccount(stack);
    const draft = await stack.bundlerClient.prepareUserOperation({
      account,
      calls: [{ to: consumer.address, data: toFunctionSelector("quote()") }],
      parameters: ["factory", "fees", "nonce", "signature"],
    });
    const rest = [account.entryPoint.address, [need]];
    const method = "eth_estimateDataDependentUserOperationGas";
    const gas = formatUserOperationGas(await survivor.rpc(method, formatUserOperationRequest(draft), ...rest));
    const { callGasLimit, verificationGasLimit, preVerificationGas } = gas;
    const operation = { ...draft, callGasLimit, verificationGasLimit, preVerificationGas };
    const signed = formatUserOperationRequest({ ...operation, signature: await account.signUserOperation(operation) });
    const send = (via: Replica): Promise<Hex> => via.rpc("eth_sendDataDependentUserOperation", signed, ...rest);

    // The store is recorded by now, and never reaches the node.
    node.on("eth_sendRawTransaction", async () => {
      await victim.kill();
      node.reset();
      throw new Error("The connection is cut.");
    });
    await expect(send(victim)).rejects.toThrow("fetch failed");

    await eventually(async () => expect(await getOracleDataTimestamp(stack.publicClient, need)).toBeGreaterThan(0));
    await accounts.confirm(stack, send(survivor));
    const seen = await stack.publicClient.readContract({ ...consumer, functionName: "seen", args: [account.address] });
    expect(seen).toBe(parseEther("3000"));
    expect(await stack.publicClient.getTransactionCount({ address: relayer, blockTag: "pending" })).toBe(1);
  },
);
