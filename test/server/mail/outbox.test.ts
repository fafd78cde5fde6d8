import { afterAll, beforeAll, beforeEach, expect, onTestFinished, test, vi } from "vitest";
import { type Connection, parseSettings, type Variables } from "../../../ts/server/index.js";
import { composeMail } from "../../../ts/server/mail/composeMail.js";
import { claim } from "../../../ts/server/outbox/rows.js";
import { outbox } from "../../../ts/server/outbox/tables.js";
import { startBackend } from "../backend.js";
import { openTestDatabase } from "../databases.js";
import { passTime, startRelay } from "./relay.js";

let connection: Connection;
beforeAll(async () => {
  connection = await openTestDatabase();
});
afterAll(() => connection?.close());
beforeEach(async () => void (await connection.db.delete(outbox)));

const letter = { key: "login:1", to: "ann@example.org", subject: "Your code", text: "It is seven-one-nine." };
const rows = () => connection.db.select().from(outbox);

async function start(variables: Variables) {
  const server = await startBackend({ connection, variables });
  onTestFinished(server.stop);
  return { ...server, mail: server.services.mail, flush: () => server.backend.jobs.run("mail") };
}

test("sends a key once, with no job running, and then keeps nothing of the message", async () => {
  const relay = await startRelay();
  const { mail, flush, log } = await start(relay.variables);
  expect(await mail.send(letter)).toBe(true);
  await vi.waitUntil(() => relay.received.length, 10_000);
  await flush();
  expect(await mail.send(letter)).toBe(false);
  await flush();

  expect(relay.received).toMatchObject([
    { recipients: [letter.to], from: { name: "Wallet", address: "mail@wallet.example" }, subject: letter.subject },
  ]);
  expect(relay.received[0]?.text?.trim()).toBe(letter.text);
  expect(relay.received[0]?.headers).toContainEqual(
    expect.objectContaining({ key: "auto-submitted", value: "auto-generated" }),
  );
  expect(await rows()).toMatchObject([{ status: "sent", payload: null }]);
  expect(JSON.stringify([await rows(), log])).not.toMatch(/seven|ann@|login/);
});

test("sends when the caller's transaction commits, and never if it rolls back", async () => {
  const relay = await startRelay();
  const { mail, flush } = await start(relay.variables);
  const failing = connection.db.transaction(async (tx) => {
    await mail.send({ ...letter, subject: "Undone" }, tx);
    throw new Error("undo");
  });
  await expect(failing).rejects.toThrow("undo");
  await flush();
  await connection.db.transaction(async (tx) => {
    await mail.send(letter, tx);
    await tx.execute("select pg_sleep(0.1)");
  });
  await vi.waitUntil(() => relay.received.length, 10_000);
  expect(relay.received).toMatchObject([{ subject: letter.subject }]);
});

test("backs off from a relay that defers, and goes on after a restart", async () => {
  const relay = await startRelay();
  relay.state.refuseWith = 451;
  const first = await start(relay.variables);
  await first.mail.send(letter);
  await first.flush();
  for (const [wait, attempts] of [
    ["0s", 1],
    ["5s", 2],
    ["5s", 2],
    ["5s", 3],
  ] as const) {
    await passTime(connection, wait);
    await first.flush();
    expect(await rows()).toMatchObject([{ status: "pending", attempts }]);
  }
  expect(first.log.join()).toContain("EENVELOPE 451");
  expect(first.log.join()).not.toContain("ann@");
  await first.mail.close();

  relay.state.refuseWith = undefined;
  await passTime(connection, "20s");
  await (await start(relay.variables)).flush();
  expect(relay.received).toMatchObject([{ messageId: `<${(await rows())[0]?.id}@wallet.example>` }]);
});

test("takes over the message of a replica that died, once its lease ends", async () => {
  const relay = await startRelay();
  const [dead, living] = [await start(relay.variables), await start(relay.variables)];
  await dead.mail.close();
  await dead.mail.send(letter);
  await claim(connection.db, "mail");
  await living.flush();
  expect(relay.received).toEqual([]);
  await passTime(connection, "2 minutes");
  await living.flush();
  expect(relay.received).toHaveLength(1);
});

test("gives up at once on a refused recipient, on anything after three days, and forgets both after thirty", async () => {
  const relay = await startRelay();
  const { mail, flush, backend } = await start(relay.variables);
  for (const code of [550, 451]) {
    relay.state.refuseWith = code;
    await mail.send({ ...letter, key: `${code}` });
    await flush();
  }
  await backend.jobs.run("mail-prune");
  expect((await rows()).map(({ status }) => status).sort()).toEqual(["failed", "pending"]);
  expect(await backend.metrics.metrics()).toContain("mortise_mail_pending 1");
  await passTime(connection, "73 hours");
  await backend.jobs.run("mail-prune");
  expect(await rows()).toMatchObject(Array(2).fill({ status: "failed", payload: null }));
  await passTime(connection, "27 days");
  await backend.jobs.run("mail-prune");
  expect(await rows()).toEqual([]);
});

test("logs in with the URL's password, and keeps mail while it is wrong", async () => {
  const relay = await startRelay({
    authOptional: false,
    allowInsecureAuth: true,
    onAuth: ({ username, password }, _, done) =>
      username === "a@b" && password === "p/ss#" ? done(null, { user: username }) : done(new Error("No")),
  });
  const login = (password: string) =>
    start({ ...relay.variables, MORTISE_SMTP_URL: `smtp://a%40b:${password}@${relay.host}` });
  const wrong = await login("hunter2");
  await wrong.mail.send(letter);
  await wrong.flush();
  expect(wrong.log.join()).toContain("EAUTH 535");
  expect(wrong.log.join()).not.toContain("hunter2");
  await passTime(connection, "5s");
  await (await login("p%2Fss%23")).flush();
  expect(relay.received).toHaveLength(1);
});

test("two replicas share a mailbox's hourly limit, which delays mail and holds up no other topic", async () => {
  const relay = await startRelay();
  const variables = { ...relay.variables, MORTISE_MAIL_PER_HOUR: "2" };
  const replicas = [await start(variables), await start(variables)];
  const flush = () => Promise.all(replicas.map((replica) => replica.flush()));
  const mails = [
    ...["ann", "ANN", "ann+1", "a.nn"].map((name) => ({
      key: `invite:${name}`,
      to: `${name}@gmail.com`,
      subject: "flood",
    })),
    { key: "alert:1", to: "ann@gmail.com", subject: "alert" },
    { key: "invite:bob", to: "bob@gmail.com", subject: "bob" },
  ];
  await Promise.all(replicas.flatMap(({ mail }) => mails.map((fields) => mail.send({ ...letter, ...fields }))));
  await flush();
  expect(relay.received.map(({ subject }) => subject).sort()).toEqual(["alert", "bob", "flood", "flood"]);
  await passTime(connection, "61 minutes");
  await flush();
  expect(relay.received).toHaveLength(6);
});

test("no field adds a header or a recipient, and users' text stays text", async () => {
  const relay = await startRelay();
  const { mail, flush } = await start(relay.variables);
  const extra = "\r\nBcc: eve@example.org";
  for (const to of [`ann@example.org${extra}`, "ann@example.org, eve@example.org", "Ann <ann@example.org>", ""]) {
    await expect(mail.send({ ...letter, to })).rejects.toThrow("to must be a bare address");
    await expect(mail.send({ ...letter, replyTo: to })).rejects.toThrow("replyTo must be a bare address");
  }
  const body = composeMail(['<a href="x">Zoë</a>', { code: "<1>" }, { link: 'mailto:a@b?x="&y', label: "<b>" }]);
  await mail.send({ ...letter, ...body, subject: `Hé\0${extra}`, inReplyTo: `<1@x>${extra}` });
  await flush();
  await mail.send({ ...letter, key: "2", inReplyTo: "1@x", autoReply: true, replyTo: "in@wallet.example" });
  await flush();

  const [first, second] = relay.received;
  expect(first).toMatchObject({ recipients: [letter.to], subject: "Hé Bcc: eve@example.org" });
  expect(first?.headers.filter(({ key }) => /bcc|reply|references/.test(key))).toEqual([]);
  expect(first?.text).toContain('<a href="x">Zoë</a>');
  expect(first?.html).toContain("<p>&lt;a href=&quot;x&quot;&gt;Zoë&lt;/a&gt;</p>");
  expect(first?.html).toContain('<code>&lt;1&gt;</code></p>\n<p><a href="mailto:a@b?x=&quot;&amp;y">&lt;b&gt;</a>');
  expect(second).toMatchObject({ inReplyTo: "<1@x>", replyTo: [{ address: "in@wallet.example" }] });
  expect(second?.headers.find(({ key }) => key === "auto-submitted")?.value).toBe("auto-replied");
  expect(() => composeMail([{ link: "javascript:0", label: "" }])).toThrow("http, https or mailto");
});

test("is off without a relay, and says what turns it on", async () => {
  const { mail } = await start({});
  expect(mail.enabled).toBe(false);
  await expect(mail.send(letter)).rejects.toThrow("MORTISE_SMTP_URL");
});

test.each([
  [{ MORTISE_SMTP_URL: "http://127.0.0.1" }, "MORTISE_SMTP_URL must be smtp://"],
  [{ MORTISE_SMTP_URL: "smtp://user:pa#ss@127.0.0.1" }, "percent-encoded"],
  [{ MORTISE_SMTP_URL: "smtp://127.0.0.1" }, "MORTISE_MAIL_FROM is not set"],
  [{ MORTISE_MAIL_FROM: "a@example.org, b@example.org" }, "MORTISE_MAIL_FROM must be one address"],
  [{ MORTISE_INBOX_PORT: "25" }, "MORTISE_INBOX_ADDRESS is not set"],
  [{ MORTISE_INBOX_ADDRESS: "a@example.org" }, "needs MORTISE_INBOX_PORT or MORTISE_INBOX_TOKEN"],
  [{ MORTISE_INBOX_TOKEN: "short" }, "MORTISE_INBOX_TOKEN must be 32"],
  [{ MORTISE_INBOX_TLS_KEY: "key.pem" }, "must be set together"],
  [{ MORTISE_WEBHOOKS_ALLOW_PRIVATE: "maybe" }, "MORTISE_WEBHOOKS_ALLOW_PRIVATE must be on or off"],
])("%j stops start-up", (variables, message) => {
  expect(() => parseSettings(variables)).toThrow(message);
});
