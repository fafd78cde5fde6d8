import { createHmac } from "node:crypto";
import PostalMime from "postal-mime";
import { type Address, type Hex, zeroHash } from "viem";
import { generatePrivateKey } from "viem/accounts";
import { afterAll, beforeAll, expect, test } from "vitest";
import * as sdk from "../../../ts/sdk/index.js";
import { listenSmtp } from "../../../ts/server/mail/listenSmtp.js";
import { transact } from "../../email/accounts.js";
import { createEmailGuardian } from "../../email/guardian.js";
import { randomAddress, randomKey } from "../../support/accounts.js";
import { startChain, type TestChain } from "../../support/stack.js";
import { startBackend, type TestServer } from "../backend.js";
import { startUpstream } from "../servers.js";
import { day, guard, guardians, passTime, post, signRecovery } from "./guardians.js";

let chain: TestChain;
let smtp: Awaited<ReturnType<typeof listenSmtp>>;
let server: TestServer;
let client: sdk.RecoveryRelayerClient;
const mails: { to: string; subject: string; text: string }[] = [];

beforeAll(async () => {
  chain = await startChain();
  smtp = await listenSmtp({
    ...{ host: "127.0.0.1", port: 0, name: "sink.test", maxBytes: 2 ** 20, maxConnections: 20, accepts: () => true },
    async take(raw, { to: [to = ""] }) {
      const { subject = "", text = "" } = await PostalMime.parse(raw);
      mails.push({ to, subject, text });
    },
  });
  // There is no relayer's key, so every transaction here is someone else's.
  const variables = {
    MORTISE_RECOVERY_ALERTS: "on",
    MORTISE_RECOVERY_ALERTS_PER_KEY: "40",
    MORTISE_FIRST_BLOCK_31337: "0",
    MORTISE_SMTP_URL: `smtp://127.0.0.1:${smtp.port}`,
    MORTISE_MAIL_FROM: "alerts@wallet.test",
    MORTISE_MAIL_PER_HOUR: "6",
    MORTISE_WEBHOOKS_ALLOW_PRIVATE: "true",
  };
  server = await startBackend({ stack: chain, variables });
  client = sdk.createRecoveryRelayerClient({ ...server, chainId: 31337 });
});
afterAll(async () => {
  await server?.stop();
  await smtp?.close();
  await chain?.stop();
});

async function deliver() {
  for (const job of ["recovery-alerts-31337", "mail", "webhooks"]) await server.backend.jobs.run(job);
}

/** What has arrived for an address since the last call. */
async function takeMail(address: string) {
  await deliver();
  const taken = mails.filter(({ to }) => to === address);
  for (const mail of taken) mails.splice(mails.indexOf(mail), 1);
  return taken;
}

const takeCode = async (email: string) => /^\d{8}$/m.exec((await takeMail(email)).at(-1)?.text ?? "")?.[0] ?? "";
const freshEmail = () => `${crypto.randomUUID()}@owner.test`;
const signerOf = (address: Address, owner: sdk.Owner = chain.walletClient.account) =>
  sdk.toMortiseAccount({ client: chain.publicClient, owner, address });

/** Registers both channels. */
async function watch(account: sdk.AlertAccount) {
  const email = freshEmail();
  const { id } = await client.addEmailAlert({ account, email: ` ${email}\n` });
  const code = await takeCode(email);
  await client.confirmAlert({ id, code: `${code.slice(0, 4)} ${code.slice(4)}` });
  const hook = await startUpstream();
  const webhook = await client.addWebhookAlert({ account, url: `${hook.url}/a-token` });
  return {
    email,
    id,
    hook,
    webhook,
    /** What has arrived since the last call. Each webhook's signature is checked. */
    async take() {
      const mail = await takeMail(email);
      const notices = hook.received.splice(0).map(({ headers, body }) => {
        const hmac = createHmac("sha256", Buffer.from(webhook.secret.replace("whsec_", ""), "base64"));
        hmac.update(`${headers["webhook-id"]}.${headers["webhook-timestamp"]}.${body}`);
        expect(headers["webhook-signature"]).toBe(`v1,${hmac.digest("base64")}`);
        return JSON.parse(body);
      });
      return { mail, notices };
    },
  };
}

async function approve(account: Address, newOwner: Address, guardian = guardians[0] as sdk.Owner, execute = false) {
  const request = await sdk.prepareSocialRecovery(chain.publicClient, { account, newOwner });
  const signatures = [await sdk.signSocialRecovery({ request, guardian })];
  await transact(chain, sdk.toSubmitSocialRecoveryCall({ request, signatures, execute }));
}

const told = (type: string, facts: object = {}, text = "") => ({
  mail: [{ subject: expect.stringContaining(`Recovery ${type}`), text: expect.stringContaining(text) }],
  notices: [{ type: `recovery.${type}`, ...facts }],
});

test("RLY-2: the owner hears of a social recovery that no relayer sent, in time to cancel it", async () => {
  const [account, other] = [await guard(chain), await guard(chain)];
  const { address } = account;
  const alerts = await watch(await signerOf(address));
  const newOwner = randomAddress();
  await approve(other.address, newOwner);
  await approve(address, newOwner);
  expect(await alerts.take()).toMatchObject(
    told("requested", { account: address, module: "social", newOwner }, newOwner),
  );

  await approve(address, newOwner, guardians[1], true);
  const { pending } = await sdk.getSocialRecovery(chain.publicClient, { account: address });
  const end = new Date((pending?.executeAfter ?? 0) * 1000).toISOString().slice(0, 19);
  expect(await alerts.take()).toMatchObject(told("started", { newOwner, executeAfter: pending?.executeAfter }, end));

  await account.run(sdk.toCancelSocialRecoveryCall());
  expect(await alerts.take()).toMatchObject(told("cancelled"));
  expect(await alerts.take()).toEqual({ mail: [], notices: [] });
});

test("RLY-2: the owner hears of an email recovery that no relayer sent", async () => {
  const account = await guard(chain);
  const guardian = createEmailGuardian(chain.publicClient, account.address);
  await account.run(
    ...(await sdk.getEnableEmailRecoveryCalls(chain.publicClient, { ...guardian.settings, delay: day })),
  );
  await transact(chain, await guardian.accept());
  const alerts = await watch(await signerOf(account.address));

  async function vote() {
    const newOwner = randomAddress();
    const { request, call } = await guardian.vote(newOwner);
    await transact(chain, call);
    const { mail, notices } = await alerts.take();
    const facts = { module: "universal", recoveryHash: request.recoveryHash };
    expect(notices.sort((a, b) => a.type.localeCompare(b.type))).toMatchObject([
      { type: "recovery.requested", ...facts, newOwner },
      { type: "recovery.started", ...facts, executeAfter: expect.any(Number) },
    ]);
    expect(mail.map(({ text }) => text.includes(newOwner)).sort()).toEqual([false, true]);
    return request;
  }
  await vote();
  await account.run(sdk.toCancelEmailRecoveryCall({ account: account.address }));
  expect(await alerts.take()).toMatchObject(told("cancelled"));
  const request = await vote();
  await passTime(chain, day);
  await transact(chain, await sdk.getCompleteEmailRecoveryCall(chain.publicClient, request));
  expect(await alerts.take()).toMatchObject(told("completed"));
});

test("a flood of requests delays no word of a start, and a replacement is not called a cancellation", async () => {
  const { address } = await guard(chain);
  const alerts = await watch(await signerOf(address));
  for (let count = 0; count < 8; count++) await approve(address, randomAddress());
  expect((await alerts.take()).mail).toHaveLength(6);

  for (const signers of [guardians.slice(1), guardians]) {
    const { call, newOwner } = await signRecovery(chain, address, { signers });
    await transact(chain, call);
    expect(await alerts.take()).toMatchObject(told("started", { newOwner }, newOwner));
  }
});

test("logs that are read again after a reorganisation alert nobody twice", async () => {
  const { address } = await guard(chain);
  const alerts = await watch(await signerOf(address));
  await transact(chain, (await signRecovery(chain, address)).call);
  const id = await chain.testClient.snapshot();
  await chain.testClient.mine({ blocks: 1 });
  expect(await alerts.take()).toMatchObject(told("started"));
  await chain.testClient.revert({ id });
  const newOwner = randomAddress();
  await approve(address, newOwner);
  expect(await alerts.take()).toMatchObject(told("requested", { newOwner }));
});

test("alerts outlast a recovery, and then only the new owner can list or remove them", async () => {
  const { address } = await guard(chain);
  const [former, owner] = [await signerOf(address), randomKey()];
  const alerts = await watch(former);
  await transact(chain, (await signRecovery(chain, address, { newOwner: owner.address })).call);
  await alerts.take();
  await passTime(chain, day);
  await transact(chain, sdk.toFinalizeSocialRecoveryCall({ account: address }));
  expect(await alerts.take()).toMatchObject(told("completed", { newOwner: owner.address }));

  await expect(client.removeAlert({ account: former, id: alerts.id })).rejects.toMatchObject({ code: "NOT_THE_OWNER" });
  await expect(client.removeAlert({ account: owner, id: alerts.id })).rejects.toMatchObject({ code: "NOT_FOUND" });
  const account = await signerOf(address, owner);
  const listed = await client.listAlerts({ account });
  expect(listed).toEqual([
    { id: alerts.id, channel: "email", target: `${alerts.email[0]}…@owner.test`, status: "active" },
    { id: alerts.webhook.id, channel: "webhook", target: `${alerts.hook.url}/…`, status: "active" },
  ]);
  for (const { id } of listed) await client.removeAlert({ account, id });
  await approve(address, randomAddress());
  expect(await alerts.take()).toMatchObject({
    mail: [{ subject: expect.stringContaining("alerts stopped") }],
    notices: [{ type: "alert.removed", account: address }],
  });
});

test("a proof works before deployment, once, for its own order and for an hour at most", async () => {
  const account = await sdk.toMortiseAccount({ client: chain.publicClient, owner: randomKey() });
  const now = Math.floor(Date.now() / 1000);
  const { url } = await startUpstream();
  async function sign(changes: Partial<sdk.RecoveryAlertOrder> = {}) {
    const order = { chainId: 31337, account: account.address, target: url, nonce: generatePrivateKey() as Hex };
    const whole = { ...order, action: "add webhook", expiresAt: now + 600, ...changes } as const;
    return {
      ...whole,
      channel: "webhook",
      signature: await account.signTypedData(sdk.getRecoveryAlertTypedData(whole)),
    };
  }
  const add = (body: object) => post(server, "/recovery-alerts", body);
  const body = await sign();
  for (const change of [
    { target: `${url}/other` },
    { nonce: zeroHash },
    { account: randomAddress() },
    { signature: "0x" },
  ]) {
    expect(await add({ ...body, ...change })).toMatchObject({ status: 403, code: "NOT_THE_OWNER" });
  }
  expect(await add(await sign({ action: "list" }))).toMatchObject({ code: "NOT_THE_OWNER" });
  for (const expiresAt of [now - 1, now + 7200]) {
    expect(await add(await sign({ expiresAt }))).toMatchObject({ code: "PROOF_EXPIRED" });
  }
  expect(await add(await sign({ target: "nowhere" }))).toMatchObject({ error: expect.stringMatching(/^target must/) });
  expect(await post({ ...server, apiKey: "unknown" }, "/recovery-alerts", body)).toMatchObject({ status: 401 });

  const answers = await Promise.all([add(body), add(body)]);
  expect(answers.map(({ code, channel }) => code ?? channel).sort()).toEqual(["PROOF_USED", "webhook"]);
  expect(await client.listAlerts({ account })).toHaveLength(1);
});

test("an address hears nothing before it confirms, and neither codes nor guesses are endless", async () => {
  const { address } = await guard(chain);
  const [account, email] = [await signerOf(address), freshEmail()];
  const { id, status } = await client.addEmailAlert({ account, email });
  const code = await takeCode(email);
  await approve(address, randomAddress());
  expect([status, await takeMail(email)]).toEqual(["unconfirmed", []]);
  for (let count = 0; count < 5; count++) {
    await expect(client.confirmAlert({ id, code: "wrong" })).rejects.toMatchObject({ code: "WRONG_CODE" });
  }
  await expect(client.confirmAlert({ id, code })).rejects.toMatchObject({ code: "CODE_EXPIRED" });

  expect(await client.addEmailAlert({ account, email })).toMatchObject({ id });
  expect(await client.confirmAlert({ id, code: await takeCode(email) })).toMatchObject({ status: "active" });
  for (let count = 0; count < 3; count++) await client.addEmailAlert({ account: randomKey(), email });
  const sixth = client.addEmailAlert({ account: randomKey(), email: email.toUpperCase() });
  await expect(sixth).rejects.toMatchObject({ code: "DAILY_LIMIT_REACHED" });
  expect(await takeMail(email)).toHaveLength(3);
  expect(server.log.join()).not.toContain(email);
});

test("an account has at most ten alerts, and an API key a daily limit", async () => {
  const { secret: apiKey } = await server.backend.keys.create("another app");
  const app = sdk.createRecoveryRelayerClient({ url: server.url, apiKey, chainId: 31337 });
  const { url } = await startUpstream();
  for (const account of Array.from({ length: 4 }, randomKey)) {
    for (let count = 0; count < 10; count++) await app.addWebhookAlert({ account, url: `${url}/${count}` });
    await expect(client.addWebhookAlert({ account, url })).rejects.toMatchObject({ code: "TOO_MANY_ALERTS" });
  }
  await expect(app.addWebhookAlert({ account: randomKey(), url })).rejects.toMatchObject({
    code: "DAILY_LIMIT_REACHED",
  });
});
