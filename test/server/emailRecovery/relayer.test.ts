import { createSocket } from "node:dgram";
import { once } from "node:events";
import { eq, sql } from "drizzle-orm";
import { numberToHex, slice } from "viem";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { addresses } from "../../../ts/bindings/addresses.js";
import * as sdk from "../../../ts/sdk/index.js";
import {
  emailCharges,
  emailInvitations,
  emailMessages,
  emailRequests,
} from "../../../ts/server/emailRecovery/tables.js";
import { parseSettings, type Variables } from "../../../ts/server/index.js";
import { createMortiseAccount, createSafe, transact } from "../../email/accounts.js";
import { createKnownSetup } from "../../email/knownSetup.js";
import { randomAddress } from "../../support/accounts.js";
import { compose, createMailProvider, type Draft } from "../../support/mail.js";
import { createPasskey } from "../../support/passkeys.js";
import { startChain, type TestChain } from "../../support/stack.js";
import { startBackend, type TestServer } from "../backend.js";
import { setUpRelayer } from "../relayer.js";
import { startUpstream } from "../servers.js";
import { inbox, type PostOffice, sendOverSmtp, startPostOffice, subjectOfLink } from "./postOffice.js";

const day = 86_400;

let chain: TestChain;
let post: PostOffice;
let payer: Awaited<ReturnType<typeof setUpRelayer>>;
let variables: Variables;
let server: TestServer;
let relayer: sdk.EmailRelayerClient;

beforeAll(async () => {
  [chain, post] = await Promise.all([startChain(), startPostOffice()]);
  payer = await setUpRelayer(chain);
  variables = { ...post.variables, MORTISE_INBOX_PORT: "0", MORTISE_RELAYER_KEY: payer.privateKey };
  server = await startBackend({ stack: chain, variables });
  relayer = sdk.createEmailRelayerClient(server);
});
afterAll(async () => {
  await server?.stop();
  await Promise.all([chain?.stop(), post?.close()]);
});

/** A replica with other settings, for the rest of the test. */
async function startReplica(changes: Variables) {
  const replica = await startBackend({
    stack: chain,
    variables: { ...variables, ...changes },
    connection: server.connection,
  });
  onTestFinished(replica.stop);
  return replica;
}

/** Runs the jobs often enough for whatever can happen now to happen. */
async function settle({ backend: { jobs } } = server) {
  for (const job of ["inbox", "proofs", "inbox", "inbox", "requests-31337", "requests-31337"])
    await jobs.run(`email-${job}`);
  await jobs.run("mail");
}

async function deliver(raw: Buffer | Promise<Buffer>, { to = server, envelope = "bounces@mail.example" } = {}) {
  await sendOverSmtp(to.services.mail.inboxPort, await raw, envelope);
  await settle(to);
}

const write = (draft: Draft, to = server) => deliver(post.provider.send(draft), { to });
const lastMail = (address: string) => post.mailOf(address).at(-1);
const followLink = (from: string, to = server) => write({ from, subject: subjectOfLink(lastMail(from)) }, to);
const waiting = () => server.backend.db.select().from(emailMessages);
const skipBackOff = () => server.backend.db.update(emailMessages).set({ dueAt: sql`now()` });

async function passTime(seconds: number) {
  await chain.testClient.increaseTime({ seconds });
  await chain.testClient.mine({ blocks: 1 });
  await settle();
}

let enrolments = 0;

/** An account whose two guardians, who have new mailboxes, must both vote. */
async function enrol(changes: Partial<sdk.GetEnableEmailRecoveryCallsParameters> = {}, guardians?: [string, string]) {
  const { module = "universal", mode } = changes;
  const account = await (module === "safe" ? createSafe : createMortiseAccount)(chain);
  const [ann, bob] = guardians ?? [`ann${++enrolments}@mail.example`, `Bob${enrolments}@Mail.Example`];
  const invitations = sdk.createEmailInvitations({ guardians: [ann, bob], mode });
  const target = { account: account.address, module };
  const trustedKeys = [{ domain: "mail.example", keyHash: sdk.parseDkimRecord(post.provider.record).keyHash }];
  const settings = { ...target, invitations, threshold: 2, trustedKeys, acknowledgePublicAddresses: true, ...changes };
  await account.run(...(await sdk.getEnableEmailRecoveryCalls(chain.publicClient, settings)));

  async function invite(ownerName?: string, to = server) {
    const result = await sdk.createEmailRelayerClient(to).inviteGuardians({ ...target, invitations, ownerName });
    await settle(to);
    return result;
  }
  async function inviteAndAccept() {
    await invite();
    for (const guardian of [ann, bob]) await followLink(guardian);
  }
  async function request(more: Partial<sdk.PrepareEmailRecoveryParameters> = {}, to = server) {
    const made = await sdk
      .createEmailRelayerClient(to)
      .requestRecovery({ ...target, newOwner: randomAddress(), ...more });
    await settle(to);
    return made;
  }
  const guardianState = async () => (await relayer.getGuardians(target)).guardians;
  return { account, target, invitations, ann, bob, invite, inviteAndAccept, request, guardianState };
}

describe("a recovery", () => {
  test.each(["universal", "accountHiding", "safe"] as const)(
    "two guardians' mails recover an account of the %s module",
    async (module) => {
      const { account, target, ann, bob, invite, request, guardianState } = await enrol({ module });
      const nonce = await payer.nonce();
      expect(await invite()).toMatchObject({ guardians: [{ status: "invited" }, { status: "invited" }] });
      expect(lastMail(ann)?.text).toContain("publishes your email address");
      for (const guardian of [ann, bob]) await followLink(guardian);
      expect(lastMail(bob)?.subject).toBe("You are now a guardian");
      expect(await guardianState()).toMatchObject([{ status: "accepted" }, { status: "accepted" }]);

      const newOwner = randomAddress();
      const made = await request({
        newOwner,
        oldOwner: module === "safe" ? chain.walletClient.account.address : undefined,
      });
      expect(made).toMatchObject({ status: "voting", weight: 0, guardians: [{ wasAsked: true }, { wasAsked: true }] });
      expect(lastMail(ann)?.text).toContain(newOwner);
      expect(lastMail(ann)?.text).toContain("after 3 days");
      await followLink(ann);
      expect(lastMail(ann)?.text).toContain("needs more votes");
      expect((await relayer.getRequest(made)).guardians).toMatchObject([{ hasVoted: true }, { hasVoted: false }]);
      await followLink(bob);
      expect(lastMail(bob)?.text).toContain("The owner changes at");

      await passTime(3 * day - 600);
      expect(await relayer.getRequest(made)).toMatchObject({ status: "waiting", weight: 2 });
      await passTime(600);
      expect(await account.getOwners()).toEqual([newOwner]);
      expect(await relayer.listRequests(target)).toMatchObject([
        { status: "completed", transactionHash: expect.any(String) },
      ]);
      expect(await payer.nonce()).toBe(nonce + 5);
      expect(await waiting()).toEqual([]);
      const spellsAccount = post.mailOf(ann).some(({ text }) => text?.includes(account.address));
      expect(spellsAccount).toBe(module !== "accountHiding");
    },
  );

  test("two votes in one block hand an account to a passkey, and nobody is answered before that block", async () => {
    const { account, ann, bob, inviteAndAccept, request } = await enrol({ delay: 0 });
    await inviteAndAccept();
    const passkey = createPasskey();
    const made = await request({ newOwner: { ...passkey, requiresUserVerification: false } });
    expect(lastMail(ann)?.text).toContain(passkey.publicKey);
    const [nonce, mails] = [await payer.nonce(), post.delivered.length];

    await chain.testClient.setAutomine(false);
    onTestFinished(() => chain.testClient.setAutomine(true));
    for (const guardian of [ann, bob]) await followLink(guardian);
    expect(post.delivered).toHaveLength(mails);
    await chain.testClient.mine({ blocks: 1 });
    await chain.testClient.setAutomine(true);
    await settle();

    expect((await relayer.getRequest(made)).status).toBe("completed");
    expect(await account.getOwners()).toEqual([]);
    const [x, y] = [slice(passkey.publicKey, 0, 32), slice(passkey.publicKey, 32)];
    expect(await sdk.getPasskeys(chain.publicClient, { account: account.address })).toMatchObject([
      { x, y, requiresUserVerification: false },
    ]);
    expect([await payer.nonce(), post.delivered.length]).toEqual([nonce + 3, mails + 2]);
  });

  test("stops once the owner cancels, and tells a late voter so", async () => {
    const { account, target, ann, bob, inviteAndAccept, request } = await enrol({ threshold: 1 });
    await inviteAndAccept();
    const made = await request();
    await followLink(ann);
    await account.run(sdk.toCancelEmailRecoveryCall(target));
    const nonce = await payer.nonce();
    await followLink(bob);
    await passTime(3 * day);
    expect(lastMail(bob)?.text).toContain("completed or cancelled");
    expect((await relayer.getRequest(made)).status).toBe("cancelled");
    expect(await payer.nonce()).toBe(nonce);
  });

  test("asking again gives the same request and no second mail, until it is forgotten or has expired", async () => {
    const { ann, inviteAndAccept, request } = await enrol();
    await inviteAndAccept();
    const newOwner = { owners: [randomAddress(), randomAddress()], threshold: 2 };
    const first = await request({ newOwner });
    expect(await request({ newOwner })).toEqual(first);
    expect(post.mailOf(ann)).toHaveLength(3);

    await server.backend.db
      .update(emailRequests)
      .set({ askedAt: sql`now() - interval '15 days'`, dueAt: sql`now()` })
      .where(eq(emailRequests.recoveryHash, first.recoveryHash));
    await settle();
    await expect(relayer.getRequest(first)).rejects.toMatchObject({ code: "UNKNOWN_REQUEST" });
    expect(await Promise.all([request({ newOwner }), request({ newOwner })])).toEqual([first, first]);
    expect(post.mailOf(ann)).toHaveLength(4);

    await followLink(ann);
    await passTime(10 * day + 60);
    expect((await relayer.getRequest(first)).status).toBe("expired");
    expect((await request({ newOwner })).recoveryHash).not.toBe(first.recoveryHash);
  });

  test("sees a completion that someone else sent", async () => {
    const { ann, inviteAndAccept, request } = await enrol({ threshold: 1, delay: 60 });
    await inviteAndAccept();
    const made = await request();
    await followLink(ann);
    await chain.testClient.increaseTime({ seconds: 60 });
    await transact(chain, await sdk.getCompleteEmailRecoveryCall(chain.publicClient, made));
    const nonce = await payer.nonce();
    await settle();
    expect((await relayer.getRequest(made)).status).toBe("completed");
    expect(await payer.nonce()).toBe(nonce);
  });
});

describe("guardians' mail", () => {
  test("EML-6: over SMTP an auto-reply, a bounce or a reply approves nothing, and a folded, encoded command does", async () => {
    const { ann: from, inviteAndAccept, request } = await enrol();
    await inviteAndAccept();
    const made = await request();
    const subject = made.command;
    const [nonce, mails] = [await payer.nonce(), post.delivered.length];

    const marks = [
      "Auto-Submitted: auto-replied",
      "X-Autoreply: yes",
      "Precedence: bulk",
      "X-Auto-Response-Suppress: All",
    ];
    for (const mark of [...marks, "Content-Type: multipart/report; report-type=delivery-status"]) {
      await write({ from, subject, headers: [mark] });
    }
    await write({ from, subject: `Automatic reply: ${subject}` });
    await deliver(post.provider.send({ from, subject }), { envelope: "" });
    expect(post.delivered).toHaveLength(mails);

    // A person may have written these, so they are told what to do.
    await write({ from, subject, headers: ["In-Reply-To: <1@wallet.example>"] });
    expect(lastMail(from)?.text).toContain("EMAIL_IS_RESPONSE");
    await write({ from, subject: `Re: ${subject}`, body: `No!\r\n\r\n> ${subject}\r\n` });
    expect(lastMail(from)?.text).toContain("EMAIL_NOT_A_COMMAND");
    expect(await payer.nonce()).toBe(nonce);
    expect((await relayer.getRequest(made)).weight).toBe(0);

    const words = subject.match(/.{1,40}/g)?.map((part) => `=?UTF-8?B?${btoa(part)}?=`) ?? [];
    await write({ from: `"Ann, A." <${from}>`, subject: words.join("\r\n "), body: ".\r\n..\xe9\r\n" });
    expect((await relayer.getRequest(made)).weight).toBe(1);
    expect(lastMail(from)?.inReplyTo).toMatch(/@mail\.example>$/);
    expect(lastMail(from)?.headers).toContainEqual(
      expect.objectContaining({ key: "auto-submitted", value: "auto-replied" }),
    );
  });

  test("a forged sender, a stranger and mail written to someone else get no answer", async () => {
    const { ann: from, invite, guardianState } = await enrol();
    await invite();
    const subject = subjectOfLink(lastMail(from));
    const [nonce, mails] = [await payer.nonce(), post.delivered.length];

    await deliver(compose({ from, subject }));
    expect((await guardianState())[0]?.refusal?.code).toBe("EMAIL_MISSING_HEADER");
    await deliver(createMailProvider("mail.example").send({ from, subject }));
    expect((await guardianState())[0]?.refusal?.code).toBe("DKIM_BAD_SIGNATURE");
    await write({ from: "stranger@mail.example", subject: "Hello" });
    const forOthers = compose({ from, subject: "Lunch" }).toString().replace(inbox, "cy@mail.example");
    await deliver(post.provider.sign(Buffer.from(forOthers)));
    await deliver(Buffer.from("no header at all\r\n"));
    expect([await payer.nonce(), post.delivered.length, await waiting()]).toEqual([nonce, mails, []]);

    await followLink(from);
    expect((await guardianState())[0]).toEqual(expect.not.objectContaining({ refusal: expect.anything() }));
  });

  test("a real sender is told why a message was refused", async () => {
    const { ann, bob, invite, account, target } = await enrol();
    await invite();
    const nonce = await payer.nonce();
    await write({ from: "alias@mail.example", subject: subjectOfLink(lastMail(ann)) });
    expect(lastMail("alias@mail.example")?.text).toContain("the address that was invited");
    await write({
      from: ann,
      subject: `Recover account ${account.address} using recovery hash ${numberToHex(1, { size: 32 })}`,
    });
    expect(lastMail(ann)?.text).toContain("no such recovery request");
    const { keyHash } = sdk.parseDkimRecord(post.provider.record);
    await account.run(sdk.toOverrideDkimKeyCall({ ...target, domain: "mail.example", keyHash, override: "blocked" }));
    await followLink(bob);
    expect(lastMail(bob)?.text).toContain("does not trust the key");
    expect(await payer.nonce()).toBe(nonce);
  });

  test("copies of a message, at two replicas, make one transaction and one answer", async () => {
    const { ann: from, invite } = await enrol();
    await invite();
    const replica = await startReplica({});
    const raw = await post.provider.send({ from, subject: subjectOfLink(lastMail(from)) });
    const nonce = await payer.nonce();
    const relayed = (hop: number) => Buffer.concat([Buffer.from(`Received: by hop${hop}.example\r\n`), raw]);
    await Promise.all([deliver(raw), deliver(relayed(1), { to: replica }), deliver(relayed(2), { to: replica })]);
    await deliver(raw);
    expect(await payer.nonce()).toBe(nonce + 1);
    expect(post.mailOf(from).map(({ subject }) => subject)).toEqual([
      expect.stringContaining("invited"),
      "You are now a guardian",
    ]);
  });

  test("a program that answers every answer is soon left alone", async () => {
    const { ann: from, invite } = await enrol();
    await invite();
    for (let round = 0; round < 5; round++) await write({ from, subject: `Re: ${lastMail(from)?.subject}` });
    expect(post.mailOf(from)).toHaveLength(1 + 3);
  });

  test("a message outlasts a DNS failure and a spent limit", async () => {
    const { ann, bob, invite, guardianState } = await enrol();
    const dns = await startDns();
    const replica = await startReplica({
      MORTISE_DKIM_RECORDS: "",
      MORTISE_DKIM_DNS: dns.address,
      MORTISE_EMAIL_TRANSACTIONS_PER_DAY: "1",
    });
    await invite(undefined, replica);
    await followLink(ann, replica);
    expect(await waiting()).toMatchObject([{ failures: 1 }]);

    dns.record = post.provider.record;
    await skipBackOff();
    await settle(replica);
    await followLink(bob, replica);
    expect(await guardianState()).toMatchObject([{ status: "accepted" }, { status: "invited" }]);
    expect(post.mailOf(bob)).toHaveLength(1);

    await server.backend.db.update(emailCharges).set({ chargedAt: sql`now() - interval '25 hours'` });
    await skipBackOff();
    await settle(replica);
    expect(lastMail(bob)?.subject).toBe("You are now a guardian");
  });

  test("a full queue defers mail, unless it is full of mail whose keys cannot be looked up", async () => {
    const { ann, invite } = await enrol();
    await invite();
    const { db } = server.backend;
    onTestFinished(async () => void (await db.delete(emailMessages)));
    await db.execute(sql`insert into ${emailMessages} (id, raw) select n, '' from generate_series(1, 5000) n`);
    await expect(followLink(ann)).rejects.toMatchObject({ responseCode: 451 });

    await db.update(emailMessages).set({ failures: 1 });
    await followLink(ann);
    expect(lastMail(ann)?.subject).toBe("You are now a guardian");
  });
});

/** Answers every question with `record`, or with SERVFAIL while there is none. */
async function startDns() {
  const socket = createSocket("udp4").bind(0, "127.0.0.1");
  await once(socket, "listening");
  onTestFinished(() => void socket.close());
  const dns = { address: `127.0.0.1:${socket.address().port}`, record: "" };
  socket.on("message", (query, { port }) => {
    const question = query.subarray(12, query.indexOf(0, 12) + 5);
    const data = Buffer.concat(
      (dns.record.match(/.{1,255}/g) ?? []).map((part) => Buffer.from([part.length, ...Buffer.from(part)])),
    );
    const header = dns.record ? "81800001000100000000" : "81820001000000000000";
    const answer = dns.record ? `c00c0010000100000000${data.length.toString(16).padStart(4, "0")}` : "";
    const parts = [query.subarray(0, 2), Buffer.from(header, "hex"), question, Buffer.from(answer, "hex"), data];
    socket.send(Buffer.concat(parts), port, "127.0.0.1");
  });
  return dns;
}

describe("mail to guardians", () => {
  test("goes only to an enrolled address, once, and keeps the owner's name as text", async () => {
    const { target, invitations, ann, invite } = await enrol();
    const stranger = { email: "victim@mail.example", code: invitations[0]?.code ?? "0x" };
    await expect(relayer.inviteGuardians({ ...target, invitations: [...invitations, stranger] })).rejects.toMatchObject(
      {
        code: "NOT_INVITED",
        shortMessage: expect.stringContaining("invitations[2]"),
      },
    );
    await expect(invite("Win at prizes.example")).rejects.toThrow("no link or address");
    await expect(invite("Zoë\r\nBcc: cy")).rejects.toThrow("one line");
    const state = await invite("<b>Zoë</b>");
    await invite();
    expect([post.mailOf(ann).length, post.mailOf(stranger.email).length]).toEqual([1, 0]);
    expect(lastMail(ann)?.html).toContain("&lt;b&gt;Zoë&lt;/b&gt;");
    expect(lastMail(ann)?.text).toContain("<b>Zoë</b>");
    const shown = JSON.stringify([await relayer.getGuardians(target), server.log]);
    for (const secret of [ann, stranger.code.slice(2)]) expect(shown).not.toContain(secret);
    expect(state.invitations[0]?.mailto).toContain(stranger.code.slice(2));
  });

  test("is limited for each mailbox and each API key, and a request stands without it", async () => {
    const replica = await startReplica({ MORTISE_EMAIL_MAILS_PER_MAILBOX: "1", MORTISE_EMAIL_REQUESTS_PER_DAY: "2" });
    const first = await enrol({ threshold: 1 });
    await first.inviteAndAccept();
    const second = await enrol({}, [first.ann.replace("@", "+tag@"), "fresh@mail.example"]);
    expect((await second.invite(undefined, replica)).invitations).toMatchObject([
      { delivery: "limited" },
      { delivery: "mailed" },
    ]);

    expect((await first.request({}, replica)).guardians[0]?.wasAsked).toBe(true);
    const unmailed = await first.request({}, replica);
    expect(unmailed.guardians[0]?.wasAsked).toBe(false);
    await expect(first.request({}, replica)).rejects.toMatchObject({ code: "DAILY_LIMIT_REACHED" });
    await write({ from: first.ann, subject: new URL(unmailed.mailto).searchParams.get("subject") ?? "" });
    expect((await relayer.getRequest(unmailed)).status).toBe("waiting");
  });

  test("a removed guardian's address is forgotten", async () => {
    const { account, target, invitations, ann, bob, invite } = await enrol({ threshold: 1 });
    await invite();
    await account.run(sdk.toRemoveEmailGuardianCall({ ...target, commitment: invitations[0]?.commitment ?? "0x" }));
    const { db, jobs } = server.backend;
    await db.update(emailInvitations).set({ checkedAt: sql`now() - interval '8 days'` });
    await db.update(emailRequests).set({ askedAt: sql`now() - interval '91 days'` });
    await jobs.run("email-prune");
    const kept = (await db.select().from(emailInvitations)).map(({ email }) => email);
    expect([kept.includes(ann), kept.includes(bob)]).toEqual([false, true]);
    expect((await db.select().from(emailRequests)).filter(({ dueAt }) => !dueAt)).toEqual([]);
  });
});

test("EML-7: ZK mode recovers through the prover, and no transaction holds an address", async () => {
  const setup = await createKnownSetup(chain);
  await transact(chain, { to: addresses.zkEmailVerifier, data: sdk.encodeRegisterZkCircuit(setup.key) });
  const key = { domain: "mail.example", keyHash: sdk.getZkKeyHash(sdk.parseDkimRecord(post.provider.record)) };
  const zk = { mode: "zk", circuit: sdk.getZkCircuitId(setup.key), trustedKeys: [key], delay: 0 } as const;
  const { account, ann, bob, invite, request } = await enrol(zk, ["zed@mail.example", "zoe@mail.example"]);
  await expect(invite()).rejects.toMatchObject({ code: "NO_PROVER" });

  let status = 503;
  const prover = await startUpstream(async (response, { body }) => {
    const { eml, code } = JSON.parse(body);
    const email = await sdk.readGuardianEmail({ eml: Buffer.from(eml, "base64"), key: post.provider.record });
    const commitment = sdk.getZkGuardianCommitment({ email: email.sender, code });
    const output = await setup.proveAsSnarkjs({ ...key, command: email.command, commitment, hasCode: !!email.code });
    response
      .writeHead(status)
      .end(JSON.stringify(output, (_, value) => (typeof value === "bigint" ? String(value) : value)));
  });
  const replica = await startReplica({ MORTISE_ZK_PROVER_URL: prover.url });
  const firstBlock = await chain.publicClient.getBlockNumber({ cacheTime: 0 });
  await invite(undefined, replica);
  const acceptance = subjectOfLink(lastMail(ann));
  await write({ from: ann, subject: acceptance, headers: ["References: <1@wallet.example>"] }, replica);
  expect(prover.received).toEqual([]);

  await write({ from: ann, subject: acceptance }, replica);
  expect(await waiting()).toMatchObject([{ failures: 1 }]);
  status = 422;
  await skipBackOff();
  await settle(replica);
  expect(lastMail(ann)?.text).toContain("PROOF_REFUSED");

  status = 200;
  await write({ from: ann, subject: acceptance }, replica);
  await followLink(bob, replica);
  const newOwner = randomAddress();
  await request({ newOwner }, replica);
  for (const guardian of [ann, bob]) await followLink(guardian, replica);
  expect(await account.getOwners()).toEqual([newOwner]);

  const sent = [];
  for (let blockNumber = firstBlock + 1n; blockNumber <= firstBlock + 5n; blockNumber++) {
    sent.push(...(await chain.publicClient.getBlock({ blockNumber, includeTransactions: true })).transactions);
  }
  expect(sent).toHaveLength(5);
  for (const { input } of sent) expect(Buffer.from(input.slice(2), "hex").toString("latin1")).not.toMatch(/z(ed|oe)@/);
});

describe("the routes", () => {
  test("name the cause of a refusal", async () => {
    const account = randomAddress();
    const refuses = (result: Promise<unknown>, code: string) => expect(result).rejects.toMatchObject({ code });
    const client = (changes: object) => sdk.createEmailRelayerClient({ ...server, ...changes });
    await refuses(client({ apiKey: "wrong" }).getGuardians({ account }), "UNAUTHORIZED");
    await refuses(client({ chainId: 1 }).getGuardians({ account }), "UNSUPPORTED_CHAIN");
    await refuses(client({ chainId: 31337 }).getGuardians({ account }), "RECOVERY_NOT_SET_UP");
    await refuses(relayer.getRequest({ recoveryHash: numberToHex(1, { size: 32 }) }), "UNKNOWN_REQUEST");
    await refuses(relayer.requestRecovery({ account, newOwner: "0x12" }), "INVALID_ARGUMENT");
    await refuses((await enrol()).request(), "RECOVERY_BELOW_THRESHOLD");
    const off = await startReplica({ MORTISE_EMAIL_RELAYER: "" });
    await expect(client(off).getGuardians({ account })).rejects.toThrow("MORTISE_EMAIL_RELAYER");
    const { paths } = await (await fetch(`${server.url}/openapi.json`)).json();
    expect(Object.keys(paths).filter((path) => path.startsWith("/email-recovery/"))).toHaveLength(4);
  });

  test("a bad or missing setting stops start-up and is named", async () => {
    const bad = {
      MORTISE_EMAIL_RELAYER: "maybe",
      MORTISE_DKIM_DNS: "dns.example",
      MORTISE_DKIM_RECORDS: '{"s._domainkey.a":"p=x"}',
    };
    for (const [name, value] of Object.entries(bad)) expect(() => parseSettings({ [name]: value })).toThrow(name);
    await expect(startReplica({ MORTISE_RELAYER_KEY: "" })).rejects.toThrow("MORTISE_RELAYER_KEY is not set");
  });
});
