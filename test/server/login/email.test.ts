import { createHash } from "node:crypto";
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { parseSettings, type Variables } from "../../../ts/server/index.js";
import { passTime } from "../mail/relay.js";
import { appOrigin, Browser, type LoginWorld, masterKeys, newEmail, startLogin } from "./world.js";

let world: LoginWorld;
let replica: LoginWorld;

beforeAll(async () => {
  world = await startLogin({ variables: { MORTISE_ALLOWED_ORIGINS: "*" } });
  replica = await startLogin({ connection: world.connection, variables: { MORTISE_LOGIN_URL: world.url } });
});

afterAll(async () => {
  await replica?.stop();
  await world?.stop();
});

const visitor = (server = world) => new Browser(server.url);
const enter = (email: string, otpCode: string, server = world) => visitor(server).call("/auth/otp", { email, otpCode });
const otherThan = (code: string) => String((Number(code) + 1) % 1_000_000).padStart(6, "0");
const eitherReplica = (index: number) => (index % 2 ? world : replica);
const times = <T>(count: number, run: (index: number) => Promise<T>) =>
  Promise.all(Array.from({ length: count }, (_, index) => run(index)));

function age(table: string, column: string, interval: string) {
  return world.connection.executeSql(`update ${table} set ${column} = ${column} - $1::interval`, [interval]);
}

async function startAnother(variables: Variables) {
  const another = await startLogin({ connection: world.connection, variables });
  onTestFinished(another.stop);
  return another;
}

describe("a mailed code", () => {
  test("signs up and in with the address in any case and the code as it was pasted, on either replica", async () => {
    const email = newEmail();
    // The first use on both replicas at once, which must agree on one secret.
    const [code] = await Promise.all([world.mailCode(` ${email.toUpperCase()} `), replica.mailCode(newEmail())]);
    const first = await enter(email, ` ${code.slice(0, 3)}\u00a0${code.slice(3)}\u200b\n`, replica);
    expect(first.json).toMatchObject({ status: "signedIn", user: { email, accounts: {} } });

    const browser = await world.signIn(email.toUpperCase());
    expect(await browser.session()).toEqual(first.json);
    expect((await browser.call(`${replica.url}/auth/session`)).json).toEqual(first.json);
    expect((await (await world.signIn()).session()).user.address).not.toBe(first.json.user.address);
  });

  test("OTP-1: is accepted once, among concurrent requests to two replicas", async () => {
    const email = newEmail();
    const code = await world.mailCode(email);
    const answers = await times(8, (index) => enter(email, code, eitherReplica(index)));
    expect(answers.map(({ status }) => status).sort()).toEqual([200, ...Array(7).fill(400)]);
    expect((await enter(email, code)).json.code).toBe("INVALID_CODE");
  });

  test("OTP-1: is new each time, and works for one address, as a code only, until the next or for ten minutes", async () => {
    const [email, other] = [newEmail(), newEmail()];
    const codes = await times(6, () => world.mailCode(newEmail()));
    expect(new Set(codes).size).toBeGreaterThan(4);

    const replaced = await world.mailCode(email);
    const code = await world.mailCode(email);
    await world.mailCode(other);
    expect((await enter(other, code)).status).toBe(400);
    expect((await enter(email, replaced)).status).toBe(400);
    expect((await visitor().submit(`/auth/link?token=${code}`)).status).toBe(400);
    await age("login_challenges", "expires_at", "8 minutes");
    expect((await enter(email, code)).status).toBe(200);

    const late = await world.mailCode(email);
    await age("login_challenges", "expires_at", "10 minutes");
    expect((await enter(email, late)).json.code).toBe("INVALID_CODE");
  });

  test("OTP-2: ten wrong codes lock an address for a day across resends, spellings and replicas, but not its links", async () => {
    const email = newEmail();
    await world.signIn(email);
    for (let guess = 0; guess < 10; guess++) {
      const wrong = otherThan(await world.mailCode(email));
      expect((await enter(guess % 3 ? email : email.toUpperCase(), wrong, eitherReplica(guess))).status).toBe(400);
      await age("login_counters", "resets_at", "61 minutes");
    }
    const locked = await enter(email, await world.mailCode(email));
    expect(locked).toMatchObject({ status: 429, json: { code: "TOO_MANY_ATTEMPTS" } });
    expect(locked.json.error).toContain("14 hours");
    expect(Number(locked.headers.get("retry-after"))).toBeGreaterThan(13 * 3600);
    await world.signIn();
    expect((await visitor().submit(await world.mailLink(email))).status).toBe(303);

    await age("login_counters", "resets_at", "14 hours");
    await world.signIn(email);
  });

  test("OTP-2: guesses sent together get no more tries, and a code dies after five", async () => {
    const [email, other] = [newEmail(), newEmail()];
    const wrong = otherThan(await world.mailCode(email));
    const answers = await times(16, (index) => enter(email, wrong, eitherReplica(index)));
    expect(answers.map(({ status }) => status).sort()).toEqual([...Array(10).fill(400), ...Array(6).fill(429)]);

    const code = await world.mailCode(other);
    for (let guess = 0; guess < 5; guess++) await enter(other, otherThan(code));
    expect((await enter(other, code)).json.code).toBe("INVALID_CODE");
  });

  test("OTP-2: a client's wrong codes are limited across addresses, and its right ones cost nothing", async () => {
    const server = await startAnother({ MORTISE_LOGIN_MAILS_PER_CLIENT: "1", MORTISE_TRUSTED_PROXIES: "1" });
    const guess = async (client: number, email = newEmail(), otpCode = "000000") =>
      (await visitor(server).call("/auth/otp", { email, otpCode }, { "x-forwarded-for": `192.0.2.${client}` })).status;
    const email = newEmail();
    expect(await guess(8, email, await world.mailCode(email))).toBe(200);
    expect((await times(6, () => guess(8))).sort()).toEqual([400, 400, 400, 400, 400, 429]);
    expect(await guess(9)).toBe(400);
  });

  test("OTP-1: one address's stored hash does not stand for another's", async () => {
    const [mine, theirs] = [newEmail(), newEmail()];
    const code = await world.mailCode(mine);
    await world.mailCode(theirs);
    const { rows } = await world.connection.executeSql(
      `update login_challenges set value = (select value from login_challenges where identifier like $1)
       where identifier like $2 returning id`,
      [`%${mine}`, `%${theirs}`],
    );
    expect(rows).toHaveLength(1);
    expect((await enter(theirs, code)).status).toBe(400);
  });

  test("OTP-2: a registered address and an unknown one get the same answers and the same mail", async () => {
    const [known, unknown] = [newEmail(), newEmail()];
    await world.signIn(known);
    async function probe(email: string) {
      const answers = [await enter(email, "000000"), await visitor().call("/auth/email", { email })];
      const mail = await world.inbox.next(email);
      const wrong = otherThan(/\d{6}/.exec(mail)?.[0] as string);
      for (let guess = 0; guess < 10; guess++) answers.push(await enter(email, wrong));
      const seen = answers.map(({ status, json, headers }) => [status, json.code, json.error, [...headers.keys()]]);
      return [mail.replace(/\d{6}/, ""), seen];
    }
    expect(await probe(known)).toEqual(await probe(unknown));
  });

  test.each([
    ["/auth/email", { email: "ann" }, "email"],
    ["/auth/email", { email: "\u212Aim@wallet.example" }, "email"],
    ["/auth/email", { email: "a@wallet.example, b@wallet.example" }, "email"],
    ["/auth/email", { email: "a@wallet.example", emailMode: "sms" }, "emailMode"],
    ["/auth/otp", { email: "a@wallet.example", otpCode: "12345" }, "six digits"],
    ["/auth/otp", { email: "a@wallet.example", otpCode: 123456 }, "otpCode"],
  ])("%s refuses %j", async (path, body, cause) => {
    const json = { code: "INVALID_REQUEST", error: expect.stringContaining(cause) };
    expect(await visitor().call(path, body)).toMatchObject({ status: 400, json });
  });
});

describe("a mailed link", () => {
  test("outlives a mail scanner, shows whose it is, and then redirects", async () => {
    const email = newEmail();
    const link = await world.mailLink(email, `${appOrigin}/back?a=1#/send`);
    const scanner = visitor();
    await scanner.fetch(link, { method: "HEAD" });
    const page = await scanner.fetch(link);
    expect(await page.text()).toContain(email);
    expect(page.headers.get("content-security-policy")).toContain("frame-ancestors 'none'");
    expect(await scanner.session()).toEqual({ status: "signedOut" });

    const browser = visitor();
    expect((await browser.submit(link)).headers.get("location")).toBe(`${appOrigin}/back?a=1#/send`);
    expect(await browser.session()).toMatchObject({ status: "signedIn", user: { email } });
    expect(await (await browser.fetch("/auth/done")).text()).toContain("You are signed in");
    expect(await (await browser.fetch(link)).text()).toContain("was used or is too old");
  });

  test("OTP-1: is accepted once among concurrent requests, and for ten minutes", async () => {
    const link = await world.mailLink(newEmail());
    const answers = await times(8, (index) =>
      visitor().fetch(link.replace(world.url, eitherReplica(index).url), { method: "POST" }),
    );
    expect(answers.map(({ status }) => status).sort()).toEqual([303, ...Array(7).fill(400)]);

    const late = await world.mailLink(newEmail());
    await age("login_challenges", "expires_at", "10 minutes");
    expect((await visitor().fetch(late)).status).toBe(400);
    expect((await visitor().submit(late)).status).toBe(400);
  });

  test("names the server as the browser did, and never by a stranger's Host", async () => {
    const local = world.url.replace("127.0.0.1", "localhost");
    for (const [asked, named] of [
      [local, local],
      ["http://stranger.example", world.url],
    ]) {
      const email = newEmail();
      const body = JSON.stringify({ email, emailMode: "magicLink" });
      const headers = { "content-type": "application/json", "x-forwarded-host": "stranger.example" };
      // Called in the process, with no socket.
      await world.app.request(`${asked}/auth/email`, { method: "POST", headers, body });
      expect(new URL(await world.readLink(email)).origin).toBe(named);
    }
  });
});

describe("login's mail", () => {
  async function failToSend(email: string, emailMode: string) {
    const failures = () => world.log.filter((line) => line.includes("delivery failed")).length;
    const before = failures();
    world.inbox.state.isDown = true;
    await visitor().call("/auth/email", { email, emailMode });
    await vi.waitFor(() => expect(failures()).toBe(before + 1), 30_000);
    await world.backend.jobs.run("login_mail");
    world.inbox.state.isDown = false;
  }

  async function retry() {
    await passTime(world.connection, "1 minute");
    await world.backend.jobs.run("login_mail");
  }

  test("OTP-4: no code or link is in the database, even while its mail waits, or in the log", async () => {
    const [byCode, byLink] = [newEmail(), newEmail()];
    await failToSend(byCode, "otp");
    await failToSend(byLink, "magicLink");
    const { executeSql } = world.connection;
    const tables = (await executeSql("select tablename from pg_tables where schemaname = 'public'")).rows;
    let stored = "";
    for (const { tablename } of tables as { tablename: string }[]) {
      stored += JSON.stringify((await executeSql(`select * from ${tablename}`)).rows);
    }
    expect(stored).toContain(byLink);
    expect(stored).toContain('"status":"pending"');

    await retry();
    const [code, link] = [await world.readCode(byCode), await world.readLink(byLink)];
    expect((await enter(byCode, code)).status).toBe(200);
    expect((await visitor().submit(link)).status).toBe(303);
    const everything = stored + world.log.join();
    expect(everything).not.toMatch(new RegExp(`(\\b|\\\\n)${code}\\b`));
    expect(everything).not.toContain(new URL(link).searchParams.get("token"));
    expect(everything).not.toContain(createHash("sha256").update(`${byCode} ${code}`).digest("base64url"));
    expect(world.log.join()).not.toContain(byCode);
  });

  test("is dropped once its code is too old", async () => {
    const email = newEmail();
    await failToSend(email, "otp");
    const clock = vi.spyOn(Date, "now").mockReturnValue(Date.now() + 10 * 60_000);
    await retry().finally(() => clock.mockRestore());
    expect(world.log.join()).toContain('"reason":"expired"');
    expect(world.inbox.unread.map(({ to }) => to)).not.toContain(email);
  });

  test("is limited for a mailbox in all its spellings, and a refusal leaves the last code working", async () => {
    const email = newEmail();
    const ask = (index: number) =>
      visitor(eitherReplica(index)).call("/auth/email", { email: email.replace("@", `+${index}@`) });
    const code = await world.mailCode(email);
    const answers = await times(12, ask);
    expect(answers.filter(({ status }) => status === 200)).toHaveLength(9);
    expect((await visitor().call("/auth/email", { email })).json.code).toBe("TOO_MANY_EMAILS");
    expect((await enter(email, code)).status).toBe(200);
    await age("login_counters", "resets_at", "1 hour");
    await world.mailCode(email);
  });

  test("is limited for a client and for the server", async () => {
    await age("login_counters", "resets_at", "1 hour");
    const server = await startAnother({
      MORTISE_LOGIN_MAILS_PER_CLIENT: "2",
      MORTISE_LOGIN_MAILS_PER_HOUR: "3",
      MORTISE_TRUSTED_PROXIES: "1",
    });
    const errors: (string | undefined)[] = [];
    for (const client of [1, 1, 1, 2, 2]) {
      const headers = { "x-forwarded-for": `192.0.2.${client}` };
      errors.push((await visitor(server).call("/auth/email", { email: newEmail() }, headers)).json.error);
    }
    const [network, all] = [expect.stringContaining("your network"), expect.stringContaining("this server")];
    expect(errors).toEqual([undefined, undefined, network, undefined, all]);
  });

  test("is off without a relay", async () => {
    const browser = visitor(await startAnother({ MORTISE_SMTP_URL: "" }));
    expect((await browser.call("/auth/methods")).json).toEqual({ email: false, providers: [] });
    expect((await browser.call("/auth/email", { email: newEmail() })).json.code).toBe("EMAIL_OFF");
  });
});

describe("a session", () => {
  const statusWith = async (cookie: string) =>
    (await visitor().call("/auth/session", undefined, { cookie })).json.status;

  test("has a signed HttpOnly cookie, which over https only this host can set", async () => {
    const server = await startAnother({ MORTISE_LOGIN_URL: "https://login.wallet.example" });
    const email = newEmail();
    const { headers, json } = await enter(email, await server.mailCode(email), server);
    const [pair = "", ...attributes] = headers.getSetCookie().join().split("; ");
    expect(pair).toMatch(/^__Host-mortise\.session_token=/);
    expect(attributes.sort()).toEqual(["HttpOnly", "Max-Age=1209600", "Path=/", "SameSite=Lax", "Secure"]);
    expect(headers.get("cache-control")).toBe("no-store");
    expect(Object.keys(json)).toEqual(["status", "user"]);

    const { cookie } = await world.signIn();
    expect(await statusWith(cookie)).toBe("signedIn");
    // What the database holds, without the signature.
    expect(await statusWith(cookie.slice(0, cookie.lastIndexOf(".")))).toBe("signedOut");
    expect(await statusWith(cookie.replace(/=.*/, "=%ff.%"))).toBe("signedOut");
  });

  test("ends at logout, at the next login in its browser, and everywhere on request", async () => {
    const email = newEmail();
    const [phone, laptop, tablet] = [await world.signIn(email), await world.signIn(email), await world.signIn(email)];
    const stranger = await world.signIn();
    const [first, second] = [phone.cookie, (await world.signIn(email, phone)).cookie];
    expect((await phone.fetch("/auth/logout", { method: "POST" })).status).toBe(200);
    expect(phone.cookie).toBe("");
    expect(await Promise.all([first, second, laptop.cookie].map(statusWith))).toEqual([
      "signedOut",
      "signedOut",
      "signedIn",
    ]);

    expect((await phone.call("/auth/logout", { everywhere: true })).json.code).toBe("NOT_SIGNED_IN");
    await laptop.call(`${replica.url}/auth/logout`, { everywhere: true });
    expect(await Promise.all([tablet.cookie, stranger.cookie].map(statusWith))).toEqual(["signedOut", "signedIn"]);
  });

  test("ends after 14 days, and is then pruned", async () => {
    const browser = await world.signIn();
    await age("login_sessions", "expires_at", "13 days");
    await world.backend.jobs.run("login-prune");
    expect((await browser.session()).status).toBe("signedIn");
    await age("login_sessions", "expires_at", "1 day");
    expect((await browser.session()).status).toBe("signedOut");
    await world.backend.jobs.run("login-prune");
    expect((await world.connection.executeSql("select id from login_sessions")).rows).toEqual([]);
  });

  test("remembers the user's chosen account on each chain", async () => {
    const email = newEmail();
    const address = "0x5FbDB2315678afecb367f032d93F642f64180aa3";
    const browser = await world.signIn(email);
    await browser.call("/auth/account", { chainId: 1, address: address.toLowerCase() });
    await browser.call("/auth/account", { chainId: 10, address });
    await browser.call("/auth/account", { chainId: 10, address: null });
    expect((await (await world.signIn(email)).session()).user.accounts).toEqual({ 1: address });
    expect((await (await world.signIn()).session()).user.accounts).toEqual({});
    expect((await visitor().call("/auth/account", { chainId: 1, address })).status).toBe(401);
  });
});

describe("origins", () => {
  test("only the server's own and the listed ones may call, whatever MORTISE_ALLOWED_ORIGINS says", async () => {
    const browser = await world.signIn();
    for (const origin of ["https://other.wallet.example", `${appOrigin}.example`, "http://127.0.0.1:1", "null"]) {
      const { json, headers } = await browser.call("/auth/logout", {}, { origin });
      expect([json.code, headers.get("access-control-allow-origin")]).toEqual(["ORIGIN_NOT_ALLOWED", null]);
      expect((await browser.call("/auth/session", undefined, { origin })).status).toBe(403);
    }
    expect((await browser.call("/auth/logout", {}, { "sec-fetch-site": "same-site" })).status).toBe(403);
    const crossSite = await browser.call("/auth/logout", {}, { origin: appOrigin, "sec-fetch-site": "cross-site" });
    expect(crossSite.json.code).toBe("CROSS_SITE");
    expect((await browser.call("/auth/session", undefined, { origin: world.url })).json.status).toBe("signedIn");

    const headers = { origin: appOrigin, "access-control-request-method": "POST" };
    const preflight = await browser.fetch("/auth/otp", { method: "OPTIONS", headers });
    const refusal = await visitor().call("/auth/logout", { everywhere: true }, headers);
    for (const answer of [preflight, refusal]) {
      expect(answer.headers.get("access-control-allow-origin")).toBe(appOrigin);
      expect(answer.headers.get("access-control-allow-credentials")).toBe("true");
    }
  });

  test("`loopback` lets in every port of this machine, and nothing else", async () => {
    const browser = visitor(await startAnother({ MORTISE_LOGIN_ORIGINS: "loopback" }));
    const origins = ["http://localhost:5173", "http://127.0.0.1:3000", "http://localhost.example", "loopback"];
    const answers = await Promise.all(origins.map((origin) => browser.call("/auth/session", undefined, { origin })));
    expect(answers.map(({ status }) => status)).toEqual([200, 200, 403, 403]);
  });

  test("a redirect goes only to those, and a path is the calling page's", async () => {
    const email = newEmail();
    const link = new URL(await world.mailLink(email));
    for (const redirectUrl of [
      "https://other.example/",
      "//other.example",
      "/\\other.example",
      "/\t/other.example",
      `${appOrigin}@other.example`,
      `blob:${appOrigin}/1`,
      "javascript:alert(1)",
      "http://app.wallet.example",
      "http://[",
    ]) {
      const { json } = await visitor().call("/auth/email", { email, emailMode: "magicLink", redirectUrl });
      expect(json.code, redirectUrl).toBe("REDIRECT_NOT_ALLOWED");
      link.searchParams.set("redirectUrl", redirectUrl);
      expect((await visitor().submit(link.href)).status, redirectUrl).toBe(400);
    }
    await visitor().call("/auth/email", { email, emailMode: "magicLink", redirectUrl: "/home" }, { origin: appOrigin });
    expect((await visitor().submit(await world.readLink(email))).headers.get("location")).toBe(`${appOrigin}/home`);
  });

  test("none of better-auth's own routes is served", async () => {
    for (const path of ["/auth/sign-in/email-otp", "/auth/sign-in/social", "/api/auth/sign-in/email-otp"]) {
      expect((await visitor().call(path, {})).status).toBe(404);
    }
    expect((await visitor().call("/auth/get-session")).json.code).toBe("NOT_FOUND");
  });
});

test.each([
  [{ MORTISE_LOGIN_URL: "http://wallet.example" }, "MORTISE_LOGIN_URL takes only origins"],
  [{ MORTISE_LOGIN_URL: "https://wallet.example/login" }, "MORTISE_LOGIN_URL takes only origins"],
  [{ MORTISE_LOGIN_ORIGINS: "*" }, "MORTISE_LOGIN_ORIGINS takes only origins"],
  [{ BETTER_AUTH_TELEMETRY_ENDPOINT: "http://127.0.0.1:1" }, "sends no telemetry"],
  [{ MORTISE_OAUTH_CLIENT_SECRET_X: "s" }, "MORTISE_OAUTH_CLIENT_ID_X is not set"],
  [{ MORTISE_OAUTH_CLIENT_ID_X: "i" }, "Set either MORTISE_OAUTH_ISSUER_X or"],
  [{ MORTISE_OAUTH_CLIENT_ID_X: "i", MORTISE_OAUTH_ISSUER_X: "http://id.example" }, "must be https"],
  [{ MORTISE_OAUTH_CLIENT_ID_X: "i", MORTISE_OAUTH_ISSUER_X: "https://id.example" }, "CLIENT_SECRET_X is not set"],
])("start-up refuses %j", (variables, message) => {
  const on = { MORTISE_LOGIN_URL: "https://wallet.example", MORTISE_MASTER_KEYS: masterKeys };
  expect(() => parseSettings({ ...on, ...variables })).toThrow(message);
});
