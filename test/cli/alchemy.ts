import { alchemyWalletTransport, createSmartWalletClient } from "@alchemy/wallet-apis";
import { expect } from "vitest";
import { developmentKey } from "../../ts/cli/chain/developmentKeys.js";
import { createLocalClients } from "../../ts/cli/chain/localClients.js";
import { randomKey } from "../support/accounts.js";

/** Has Alchemy's client, which is given only what stack.json says, send a call from a new EOA that has no ether. */
export async function expectSponsoredDelegation({ serverUrl, apiKey, policyId, rpcUrl, contracts }) {
  const { chain, publicClient } = await createLocalClients(rpcUrl, developmentKey(0));
  const signer = randomKey();
  const transport = alchemyWalletTransport({ url: `${serverUrl}/v2`, apiKey });
  const client = createSmartWalletClient({ signer, chain, transport, paymaster: { policyId } });

  const { id } = await client.sendCalls({ calls: [{ to: randomKey().address, data: "0x" }] });
  expect(await client.waitForCallsStatus({ id, pollingInterval: 100 })).toMatchObject({ status: "success" });
  expect(await publicClient.getCode(signer)).toBe(`0xef0100${contracts.account.slice(2).toLowerCase()}`);
  expect(await publicClient.getBalance(signer)).toBe(0n);
  return id;
}
