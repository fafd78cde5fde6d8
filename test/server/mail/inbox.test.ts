import { execFileSync } from "node:child_process";
import { on } from "node:events";
import { readFileSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { createTransport } from "nodemailer";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import type { Connection, Variables } from "../../../ts/server/index.js";
import type { IncomingMail } from "../../../ts/server/mail/Mail.js";
import { temporaryFolder } from "../../cli/launch.js";
import { startBackend } from "../backend.js";
import { openTestDatabase } from "../databases.js";

let connection: Connection;
beforeAll(async () => {
  connection = await openTestDatabase();
});
afterAll(() => connection?.close());

const address = "recovery@wallet.example";
const token = "the-token-of-the-inbound-webhook-under-test";
const raw = Buffer.from("From: ann@example.org\r\nSubject: \xe9\r\n\r\n.A dot, and \xff.\r\n", "latin1");
const large = Buffer.concat([raw, Buffer.from("More.\r\n".repeat(400))]);
const inbox = { MORTISE_INBOX_ADDRESS: address, MORTISE_INBOX_PORT: "0", MORTISE_INBOX_MAX_BYTES: "2048" };

async function start(variables: Variables = {}) {
  const server = await startBackend({ connection, variables: { ...inbox, ...variables } });
  onTestFinished(server.stop);
  const stored: IncomingMail[] = [];
  const store = { isDown: false };
  server.services.mail.onReceive(async (mail) => {
    await connection.executeSql("select 1");
    if (store.isDown) throw new Error("The secret database is down.");
    stored.push(mail);
  });
  const port = server.services.mail.inboxPort as number;
  const send = ({ from = "ann@example.org", to = address, message = raw } = {}, options = {}) =>
    createTransport({ host: "127.0.0.1", port, ...options }).sendMail({ envelope: { from, to }, raw: message });
  const post = async (body: Buffer | string, authorization = `Bearer ${token}`, query = "") => {
    const init = { method: "POST", headers: { authorization }, body: new Uint8Array(Buffer.from(body)) };
    const response = await fetch(`${server.url}/mail/inbound${query}`, init);
    return { status: response.status, ...(await response.json()) };
  };
  return { ...server, port, stored, store, send, post };
}

async function dial(port: number) {
  const socket = connect(port, "127.0.0.1").setEncoding("utf8");
  onTestFinished(() => void socket.destroy());
  const replies = on(socket, "data");
  const hear = async (): Promise<string> => (await replies.next()).value[0];
  function say(line: string) {
    socket.write(`${line}\r\n`);
    return hear();
  }
  return { greeting: await hear(), say };
}

test("stores a message byte for byte before it answers 250, and answers 451 if it cannot", async () => {
  const { send, stored, store } = await start();
  await send({ to: "Recovery@Wallet.example" });
  expect(stored).toEqual([{ raw, envelopeFrom: "ann@example.org", recipient: address }]);
  await send({ from: "" });
  expect(stored[1]?.envelopeFrom).toBe("");
  store.isDown = true;
  await expect(send()).rejects.toMatchObject({ responseCode: 451, response: expect.not.stringContaining("secret") });
});

test("is no relay: it takes no other recipient, no login and no large message", async () => {
  const { send, stored, port } = await start();
  for (const to of ["bob@example.org", "bob@wallet.example", "recovery@example.org"]) {
    await expect(send({ to })).rejects.toMatchObject({ responseCode: 550 });
  }
  await expect(send({ message: large })).rejects.toMatchObject({ responseCode: 552 });
  const { say } = await dial(port);
  expect(await say("EHLO example.org")).not.toMatch(/AUTH|STARTTLS/);
  expect(await say("AUTH PLAIN AGEAYg==")).toMatch(/^5/);
  expect(await say("STARTTLS")).toMatch(/^5/);
  expect(stored).toEqual([]);
});

test("turns away a connection over the limit", async () => {
  const { port } = await start({ MORTISE_INBOX_MAX_CONNECTIONS: "1" });
  expect((await dial(port)).greeting).toMatch(/^220 wallet.example/);
  expect((await dial(port)).greeting).toMatch(/^421/);
});

test("offers STARTTLS with the operator's certificate, and does not start with a bad one", async () => {
  const folder = temporaryFolder();
  const [cert, key] = [join(folder, "cert.pem"), join(folder, "key.pem")];
  const request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=wallet.example".split(" ");
  execFileSync("openssl", [...request, "-out", cert, "-keyout", key], { stdio: "ignore" });
  const { send, stored } = await start({ MORTISE_INBOX_TLS_CERT: cert, MORTISE_INBOX_TLS_KEY: key });
  await send({}, { requireTLS: true, tls: { ca: readFileSync(cert), servername: "wallet.example" } });
  expect(stored).toHaveLength(1);
  await expect(start({ MORTISE_INBOX_TLS_CERT: key, MORTISE_INBOX_TLS_KEY: cert })).rejects.toThrow(
    "must name the PEM",
  );
});

test("a taken port stops start-up, and a stop frees the port", async () => {
  const first = await startBackend({ connection, variables: inbox });
  const variables = { MORTISE_INBOX_PORT: String(first.services.mail.inboxPort) };
  await expect(start(variables)).rejects.toMatchObject({
    name: "SettingsError",
    message: expect.stringMatching(/EADDRINUSE.*MORTISE_INBOX_PORT/),
  });
  await expect(first.services.mail.receive(raw, "")).rejects.toThrow("No service takes mail");
  await first.stop();
  expect((await start(variables)).port).toBe(Number(variables.MORTISE_INBOX_PORT));
});

test("the inbound webhook takes raw mail from the holder of its token alone", async () => {
  expect(await (await start()).post(raw)).toEqual({
    status: 403,
    error: expect.stringContaining("MORTISE_INBOX_TOKEN"),
  });
  const { post, stored, store, apiKey } = await start({ MORTISE_INBOX_TOKEN: token });
  for (const wrong of ["", `Bearer ${apiKey}`, `Basic ${btoa(`${token}:`)}`, "Basic !"]) {
    expect(await post(raw, wrong)).toMatchObject({ status: 401 });
  }
  expect(await post(large)).toMatchObject({ status: 413 });
  for (const body of ["", '{"raw":"From: a"}', "--boundary\r\n"])
    expect(await post(body)).toMatchObject({ status: 400 });
  expect(stored).toEqual([]);

  expect(await post(raw)).toEqual({ status: 200, stored: true });
  await post(raw, `Basic ${btoa(`any:${token}`)}`, "?from=%3Cann@example.org%3E");
  await post(raw, undefined, "?from=");
  expect(stored).toEqual(
    [undefined, "ann@example.org", ""].map((envelopeFrom) => ({ raw, envelopeFrom, recipient: address })),
  );
  store.isDown = true;
  expect(await post(raw)).toMatchObject({ status: 503 });
});
