// A tour of the services, on a running `npm start`: npx tsx examples/services.ts [DATA_DIR]
// Two guardians recover an account by email, and the keeper collects its subscription.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { type Address, createPublicClient, createTestClient, formatEther, http, parseEther } from "viem";
import { generatePrivateKey, privateKeyToAccount } from "viem/accounts";
import { anvil } from "viem/chains";
// In your own project, this is "mortise".
import * as mortise from "../ts/sdk/index.js";

interface Stack {
  rpcUrl: string;
  serverUrl: string;
  apiKey: string;
  policyId: string;
  mailbox: { url: string; domain: string; curator: Address };
}

const stackFile = join(process.argv[2] ?? ".mortise", "stack.json");
const { rpcUrl, serverUrl: url, apiKey, policyId, mailbox }: Stack = JSON.parse(readFileSync(stackFile, "utf8"));
const client = createPublicClient({ chain: anvil, transport: http(rpcUrl) });
const chain = createTestClient({ mode: "anvil", transport: http(rpcUrl) });
const relayer = mortise.createEmailRelayerClient({ url, apiKey });
const day = 86_400;

const walletOf = (signer = privateKeyToAccount(generatePrivateKey())) =>
  mortise.createMortiseWalletClient({ url, apiKey, policyId, chain: anvil, signer });

async function send(wallet: mortise.MortiseWalletClient, account: Address, calls: mortise.ContractCall[]) {
  const { status, error } = await wallet.waitForCallsStatus(await wallet.sendCalls({ account, calls }));
  if (status !== "success") throw new Error(`The calls failed: ${JSON.stringify(error)}`);
}

async function waitFor<T>(what: string, look: () => Promise<T | false | undefined>): Promise<T> {
  for (const deadline = Date.now() + 120_000; Date.now() < deadline; await sleep(250)) {
    const found = await look();
    if (found) return found;
  }
  throw new Error(`Gave up waiting for ${what}.`);
}

async function skipDays(days: number) {
  await chain.increaseTime({ seconds: days * day });
  await chain.mine({ blocks: 1 });
}

/** What a guardian does on the mailbox page: finds the mail, and sends the message that its link opens. */
async function answerMail(from: string, command: string) {
  const mailto = await waitFor(`a mail to ${from}`, async () => {
    const reply = await fetch(`${mailbox.url}/messages?${new URLSearchParams({ address: from })}`);
    const { messages } = (await reply.json()) as { messages: { links: { url: string }[] }[] };
    return messages.flatMap(({ links }) => links).find((link) => decodeURIComponent(link.url).includes(command))?.url;
  });
  const sent = await fetch(`${mailbox.url}/send`, { method: "POST", body: JSON.stringify({ from, mailto }) });
  if (!sent.ok) throw new Error(await sent.text());
}

const [lostWallet, shopWallet] = [walletOf(), walletOf()];
const { address: account } = await lostWallet.requestAccount();
const { address: shop } = await shopWallet.requestAccount();
await chain.setBalance({ address: account, value: parseEther("1") });
console.log(`Account: ${account}\nShop: ${shop}`);

const guardians = ["ann", "bob"].map((name) => `${name}@${mailbox.domain}`);
const invitations = mortise.createEmailInvitations({ guardians });
const subscription = { payee: shop, amount: parseEther("0.01"), period: 30 * day };
const id = await mortise.getNextRequestId(client, { author: account, payer: account, ...subscription });
await send(lostWallet, account, [
  ...(await mortise.getEnableEmailRecoveryCalls(client, {
    ...{ account, invitations, threshold: 2, curator: mailbox.curator },
    acknowledgePublicAddresses: true,
  })),
  { to: account, data: mortise.encodeInstallModule(mortise.toRequestModule()) },
  mortise.toSetRecurringRequestSessionCall(subscription),
]);

await relayer.inviteGuardians({ account, invitations });
for (const guardian of guardians) await answerMail(guardian, `Accept guardian request for ${account}`);
await waitFor("the guardians", async () => (await relayer.getGuardians({ account })).acceptedWeight === 2);
console.log("Both guardians accepted by email.");

const newOwner = privateKeyToAccount(generatePrivateKey());
const request = await relayer.requestRecovery({ account, newOwner: newOwner.address });
for (const guardian of guardians) await answerMail(guardian, request.recoveryHash);
await waitFor("the votes", async () => (await relayer.getRequest(request)).status === "waiting");
console.log("Both voted. Skipping the three days in which the old owner could cancel.");
await skipDays(3);
await waitFor("the recovery", async () => (await relayer.getRequest(request)).status === "completed");
await send(walletOf(newOwner), account, [{ to: newOwner.address, data: "0x", value: 1n }]);
console.log(`New owner: ${newOwner.address}`);

await send(shopWallet, shop, [mortise.toSetOpenCollectionCall({ payer: account, id, isOpen: true })]);
for (const months of [1n, 2n]) {
  const total = months * subscription.amount;
  await waitFor("the keeper", async () => (await client.getBalance({ address: shop })) === total);
  console.log(`The keeper has collected ${formatEther(total)} ETH for the shop.`);
  if (months === 1n) await skipDays(30);
}
console.log(`The mails are at ${mailbox.url}`);
