import type { Address } from "viem";
import * as sdk from "../../../ts/sdk/index.js";
import { createMortiseAccount, type TestAccount } from "../../email/accounts.js";
import { randomAddress, randomKey } from "../../support/accounts.js";
import type { TestChain } from "../../support/stack.js";

export const day = 86_400;
export const guardians = [randomKey(), randomKey(), randomKey()];

/** An account of the chain's wallet that any two of `guardians` can recover. */
export async function guard(chain: TestChain, gracePeriod = day, create = createMortiseAccount): Promise<TestAccount> {
  const account = await create(chain);
  const settings = { guardians: guardians.map(({ address }) => address), threshold: 2, gracePeriod };
  await account.run(...sdk.toEnableSocialRecoveryCalls({ account: account.address, ...settings }));
  return account;
}

/** A relayed request for a fresh owner, as the SDK's client, the route and the module each take it. */
export async function signRecovery(
  chain: TestChain,
  account: Address,
  {
    signers = guardians.slice(0, 2),
    ...changes
  }: Partial<sdk.RelayedRecoveryRequest> & { signers?: typeof guardians } = {},
) {
  const prepared = await sdk.prepareRelayedRecovery(chain.publicClient, { account, newOwner: randomAddress() });
  const request = { ...prepared, ...changes };
  const signatures = await Promise.all(signers.map((guardian) => sdk.signRelayedRecovery({ request, guardian })));
  const signature = await sdk.packRelayedSignatures({ request, signatures });
  const { newOwner, nonce, deadline } = request;
  const body = { walletAddress: account, newOwner, signature, nonce: String(nonce), deadline };
  return { request, signature, newOwner, body, call: sdk.toRelayedRecoveryCall({ request, signature }) };
}

export async function passTime({ testClient }: TestChain, seconds: number): Promise<void> {
  await testClient.increaseTime({ seconds });
  await testClient.mine({ blocks: 1 });
}

/** A string goes as it is. */
export async function post({ url, apiKey }: { url: string; apiKey: string }, path: string, body: unknown) {
  const response = await fetch(`${url}${path}`, {
    method: "POST",
    headers: { authorization: `Bearer ${apiKey}`, "content-type": "application/json" },
    body: typeof body === "string" ? body : JSON.stringify(body),
  });
  return { status: response.status, ...(await response.json()) };
}
