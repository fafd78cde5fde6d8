import { createHash } from "node:crypto";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { startMailbox } from "../../../ts/cli/dev/mailbox/startMailbox.js";
import {
  getDkimKeyListing,
  getEmailAcceptanceDraft,
  parseDkimRecord,
  readGuardianEmail,
} from "../../../ts/sdk/index.js";
import type { Connection } from "../../../ts/server/index.js";
import { composeMail } from "../../../ts/server/mail/composeMail.js";
import { temporaryFolder } from "../../cli/launch.js";
import { verifyWithMailauth } from "../../support/mail.js";
import { startChain, type TestChain } from "../../support/stack.js";
import { startBackend } from "../backend.js";
import { openTestDatabase } from "../databases.js";

let chain: TestChain;
let connection: Connection;
beforeAll(async () => {
  [chain, connection] = await Promise.all([startChain(), openTestDatabase()]);
});
afterAll(() => Promise.all([chain?.stop(), connection?.close()]));

const ann = "ann@guardians.test";
const code = `0x${"12".repeat(32)}` as const;
const draft = getEmailAcceptanceDraft({ account: `0x${"ab".repeat(20)}`, code, to: "recovery@mortise.test" });

async function start(folder = temporaryFolder()) {
  const mailbox = await startMailbox({ clients: chain, folder, inboxPort: (): number | undefined => mail.inboxPort });
  onTestFinished(mailbox.stop);
  const server = await startBackend({ connection, variables: mailbox.variables });
  onTestFinished(server.stop);
  const { mail } = server.services;
  const arrived: Buffer[] = [];
  mail.onReceive(async ({ raw }) => arrived.push(raw));

  const ask = (path: string, init?: RequestInit) =>
    mailbox.fetch(new Request(new URL(path, "http://127.0.0.1"), init)) as Promise<Response>;
  async function invite(to: string, words: string) {
    const body = composeMail([words, { link: draft.mailto, label: "Accept" }]);
    await mail.send({ key: crypto.randomUUID(), to, subject: words, ...body });
    await server.backend.jobs.run("mail");
  }
  const list = async (address: string) => (await (await ask(`/mailbox/messages?address=${address}`)).json()).messages;
  return { mailbox, arrived, ask, invite, list };
}

test("one click on the page sends a guardian's message, signed with a key that the registry holds active", async () => {
  const { mailbox, arrived, ask, invite } = await start();
  await invite(ann, "Be my guardian");
  const page = await (await ask("/mailbox")).text();
  const fields = [...page.matchAll(/name="(from|mailto)" value="([^"]*)"/g)].map(([, name = "", value = ""]) => [
    name,
    value,
  ]);
  const headers = { accept: "text/html", origin: "http://127.0.0.1" };
  const response = await ask("/mailbox/send", { method: "POST", headers, body: new URLSearchParams(fields) });
  expect(await (await ask(response.headers.get("location") ?? "")).text()).toContain(`Sent by ${ann}`);

  const [eml] = arrived as [Buffer];
  const record = JSON.parse(mailbox.variables.MORTISE_DKIM_RECORDS ?? "")["dev._domainkey.guardians.test"];
  expect(await verifyWithMailauth(eml, record)).toMatchObject({ result: "pass" });
  expect(await readGuardianEmail({ eml, key: record })).toMatchObject({ code });
  expect(parseDkimRecord(record).keyHash).toBe(mailbox.keyHash);
  expect(await getDkimKeyListing(chain.publicClient, mailbox)).toMatchObject({ status: "active" });
  expect(Number((await chain.publicClient.getBlock()).timestamp)).toBeLessThan(Date.now() / 1000 + 3600);
});

test("users' text stays text, under a policy that allows the page's style alone", async () => {
  const { ask, invite, list } = await start();
  const words = '<script>1</script> <a href="mailto:eve@example.org">Zoë</a>';
  await invite("bob@example.org", words);
  expect(await list("BOB@example.org")).toMatchObject([
    { subject: words, links: [{ url: draft.mailto, label: "Accept" }] },
  ]);
  expect(await list(ann)).toEqual([]);

  const response = await ask("/mailbox/");
  const page = await response.text();
  expect(page).toContain("&lt;script&gt;");
  expect(page + (await (await ask("/mailbox?address=%22><script>")).text())).not.toMatch(/<script|href="mailto|<form/);
  const hash = createHash("sha256")
    .update(/<style>(.*)<\/style>/s.exec(page)?.[1] ?? "")
    .digest("base64");
  expect(response.headers.get("content-security-policy")).toContain(`default-src 'none'; style-src 'sha256-${hash}';`);
});

test("refuses other sites, other domains' senders and bad links, each with the cause", async () => {
  const { ask, arrived } = await start();
  async function send(fields: object, headers = {}) {
    const body = JSON.stringify({ from: ann, mailto: draft.mailto, ...fields });
    const response = await ask("/mailbox/send", { method: "POST", headers, body });
    return `${response.status} ${(await response.json()).error}`;
  }
  expect(await send({}, { origin: "https://other.test" })).toMatch(/^403/);
  expect((await ask("http://other.test/mailbox/messages")).status).toBe(403);
  expect(await send({ from: "ann@example.org" })).toMatch(/^400 .*only for addresses at guardians.test/);
  expect(await send({ from: 1 })).toMatch(/^400 The body must be JSON/);
  expect(await send({ mailto: "ann" })).toMatch(/^400 That is no mailto/);
  expect(await send({ mailto: "mailto:bob@example.org" })).toMatch(/^502 .*No such mailbox/);
  expect(ask("/mailboxes")).toBeUndefined();
  expect(arrived).toEqual([]);
  expect(await send({})).toMatch(/^200/);
  expect(arrived).toHaveLength(1);
});

test("a restart keeps the key and the mail, and sends no transaction", async () => {
  const folder = temporaryFolder();
  const first = await start(folder);
  await first.invite(ann, "Kept");
  const block = await chain.publicClient.getBlockNumber();
  const second = await start(folder);
  expect(second.mailbox.keyHash).toBe(first.mailbox.keyHash);
  expect(await second.list(ann)).toMatchObject([{ subject: "Kept" }]);
  expect(await chain.publicClient.getBlockNumber()).toBe(block);
  writeFileSync(join(folder, "dkim.pem"), "half");
  await expect(start(folder)).rejects.toThrow("dkim.pem is damaged");
});
