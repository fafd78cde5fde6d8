import { type Hex, numberToHex, parseEther } from "viem";
import { generatePrivateKey, privateKeyToAddress } from "viem/accounts";
import type { TestChain } from "../support/stack.js";
import { startUpstream } from "./servers.js";

/** Adds one to slot 0 at every call, or reverts with 0xdeadbeef if slot 1 is set. */
const counterCode = "0x600154601057600054600101600055005b63deadbeef6000526004601cfd";

/** A funded key that has sent nothing, and a contract that counts its calls. */
export async function setUpRelayer({ publicClient, testClient }: TestChain) {
  const privateKey = generatePrivateKey();
  const address = privateKeyToAddress(privateKey);
  const counter = privateKeyToAddress(generatePrivateKey());
  await testClient.setBalance({ address, value: parseEther("1") });
  await testClient.setCode({ address: counter, bytecode: counterCode });
  return {
    privateKey,
    address,
    counter,
    calls: async () => Number(await publicClient.getStorageAt({ address: counter, slot: "0x0" })),
    nonce: () => publicClient.getTransactionCount({ address }),
    breakCounter: () => testClient.setStorageAt({ address: counter, index: 1, value: numberToHex(1, { size: 32 }) }),
  };
}

export type Intercept = (call: { method: string; params: Hex[] }, forward: () => Promise<string>) => Promise<string>;

/** Stands before a node for the rest of the test. `intercept` returns the body of each answer. */
export function startNodeRelay(rpcUrl: string, intercept: Intercept) {
  return startUpstream(async (response, { body }) => {
    const request = { method: "POST", headers: { "content-type": "application/json" }, body };
    response.end(await intercept(JSON.parse(body), async () => (await fetch(rpcUrl, request)).text()));
  });
}
