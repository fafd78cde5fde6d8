// What apps, users and an operator do on a running `mortise dev`, to leave rows in its tables.
import { setTimeout as sleep } from "node:timers/promises";
import * as solana from "@solana/kit";
import { type Address, parseEther } from "viem";
import { anvil } from "viem/chains";
import type { LocalClients } from "../../../ts/cli/chain/localClients.js";
import * as sdk from "../../../ts/sdk/index.js";
import { toCaller } from "../../server/backend.js";
import { Browser } from "../../server/login/Browser.js";
import { scan } from "../../server/signer/users.js";
import { randomAddress, randomKey } from "../../support/accounts.js";

export interface Stack {
  rpcUrl: string;
  serverUrl: string;
  apiKey: string;
  policyId: string;
  solanaPolicyId: string;
  mailbox: { url: string };
  prices: { subscriptionOracle: Address };
  solana: { rpcUrl: string };
}

async function waitFor<T>(what: string, look: () => Promise<T | false | undefined>): Promise<T> {
  for (const deadline = Date.now() + 120_000; Date.now() < deadline; await sleep(250)) {
    const found = await look();
    if (found) return found;
  }
  throw new Error(`Gave up waiting for ${what}.`);
}

function readCode({ mailbox }: Stack, address: string): Promise<string> {
  return waitFor(`a mail to ${address}`, async () => {
    const { messages } = await (await fetch(`${mailbox.url}/messages?address=${address}`)).json();
    return /^\d{6,8}$/m.exec(messages[0]?.text ?? "")?.[0];
  });
}

function walletOf({ serverUrl: url, apiKey, policyId }: Stack, signer = randomKey()) {
  return sdk.createMortiseWalletClient({ url, apiKey, policyId, chain: anvil, signer });
}

/** A revoked key, and a policy with caps that has paid for a call. */
export async function administer(stack: Stack, adminKey: string) {
  const browser = new Browser(stack.serverUrl);
  const headers = { authorization: `Bearer ${adminKey}` };
  const { json: key } = await browser.call("/admin/keys", { name: "Revoked" }, headers);
  await browser.fetch(`/admin/keys/${key.id}`, { method: "DELETE", headers });
  const rules = { maxTotal: String(parseEther("100")), period: "day", maxCountPerSenderPerPeriod: 10 };
  const { json: policy } = await browser.call("/admin/policies", { name: "Capped ✓", chain: "31337", rules }, headers);
  if (!key.secret || !policy.id) throw new Error(`The admin routes refused: ${JSON.stringify([key, policy])}`);
  return { revokedKey: key.secret as string, cappedPolicyId: policy.id as string };
}

/** An account with a session, alerts and a guardian, who starts a recovery through the relayer. */
export async function useAccount(stack: Stack, { publicClient: client }: LocalClients) {
  const [owner, guardian, sessionKey] = [randomKey(), randomKey(), randomKey()];
  const wallet = walletOf(stack, owner);
  const { address: account } = await wallet.requestAccount();
  const settings = { guardians: [guardian.address], threshold: 1, gracePeriod: 86_400 };
  const sent = await wallet.sendCalls({ account, calls: sdk.toEnableSocialRecoveryCalls({ account, ...settings }) });
  await waitFor("the call", async () => (await wallet.getCallsStatus(sent)).final);
  await wallet.grantPermissions({
    ...{ account, key: sessionKey.address, expirySec: Number((await client.getBlock()).timestamp) + 3600 },
    permissions: [{ type: "native-token-transfer", data: { allowance: 10n } }],
  });
  await wallet.signMessage({ account, message: "Hello" });

  const relayer = sdk.createRecoveryRelayerClient({ url: stack.serverUrl, apiKey: stack.apiKey, chainId: anvil.id });
  const email = "owner@wallet.test";
  const { id } = await relayer.addEmailAlert({ account: await sdk.toMortiseAccount({ client, owner }), email });
  await relayer.confirmAlert({ id, code: await readCode(stack, email) });
  const request = await sdk.prepareRelayedRecovery(client, { account, newOwner: randomAddress() });
  const signatures = [await sdk.signRelayedRecovery({ request, guardian })];
  const { taskId } = await relayer.relay({
    request,
    signature: await sdk.packRelayedSignatures({ request, signatures }),
  });

  // Never signed, so its cost stays reserved.
  await wallet.prepareCalls({ account, calls: [{ to: guardian.address }] });
  return { owner: owner.address, account, callId: sent.id, taskId };
}

/** A user with a key on the server, an authenticator, and one wrong code. */
export async function signUp(stack: Stack) {
  const email = "user@wallet.test";
  const browser = new Browser(stack.serverUrl);
  const post = async (path: string, body: unknown) => (await browser.call(path, body)).json;
  await post("/auth/email", { email });
  await post("/auth/otp", { email, otpCode: await readCode(stack, email) });
  await post("/auth/account", { chainId: anvil.id, address: randomAddress() });
  const { multiFactorId, multiFactorTotpUrl: totpUrl } = await post("/auth/mfa/add", { multiFactorType: "totp" });
  const phone = scan(totpUrl);
  const { backupCodes } = await post("/auth/mfa/verify", { multiFactorId, multiFactorCode: phone.code() });
  await post("/auth/signer/export", { multiFactorCode: phone.wrongCode() });
  await post("/auth/email", { email: "undecided@wallet.test" });
  const session = await browser.session();
  return { email, totpUrl: totpUrl as string, backupCodes: backupCodes as string[], cookie: browser.cookie, session };
}

/** A subscriber's request for a price. */
export async function askForPrice({ serverUrl, prices }: Stack, { walletClient }: LocalClients) {
  const oracle = prices.subscriptionOracle;
  const terms = { price: parseEther("0.01"), period: 30 * 86_400, quota: 1_000_000n };
  const privateKey = sdk.generateBlsPrivateKey();
  const call = sdk.toBuyOracleSubscriptionCall({
    oracle,
    periods: 1,
    terms,
    publicKey: sdk.getBlsPublicKey(privateKey),
  });
  const { logs } = await walletClient.sendTransactionSync(call);
  const [tokenId = 0n] = sdk.getCreatedOracleSubscriptionIds({ oracle, logs });
  const path = sdk.toPriceRequestPath(sdk.signPriceRequest({ privateKey, tokenId, marketId: "ETH_USD" }));
  const reply = await fetch(serverUrl + path);
  if (!reply.ok) throw new Error(await reply.text());
}

/** A Solana transfer of nothing, which the fee payer signs. */
export async function askForFeePayer(stack: Stack) {
  const { value: lifetimeConstraint } = await solana.createSolanaRpc(stack.solana.rpcUrl).getLatestBlockhash().send();
  const { address } = await solana.generateKeyPairSigner();
  const transfer = {
    programAddress: solana.address("11111111111111111111111111111111"),
    accounts: [solana.AccountRole.WRITABLE_SIGNER, solana.AccountRole.WRITABLE].map((role) => ({ address, role })),
    data: Uint8Array.of(2, ...new Uint8Array(11)),
  };
  const { address: feePayer } = await toCaller(stack.serverUrl, stack.apiKey).rpc("mortise_getSolanaFeePayer");
  const message = {
    version: 0,
    feePayer: { address: feePayer },
    instructions: [transfer],
    lifetimeConstraint,
  } as const;
  await sdk.createFeePayerClient({ url: stack.serverUrl, apiKey: stack.apiKey }).requestFeePayer({
    policyId: stack.solanaPolicyId,
    serializedTransaction: solana.getBase64EncodedWireTransaction(solana.compileTransaction(message)),
  });
}
