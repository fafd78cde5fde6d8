import { type Hex, recoverAddress } from "viem";
import { privateKeyToAddress } from "viem/accounts";
import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import { findStep } from "../../../ts/server/login/factors/totp.js";
import { Browser, type LoginWorld, newEmail, startLogin } from "../login/world.js";
import { addFactor, dumpDatabase, enrol, fromBase32, hash, outcome, passSeconds, totp } from "./users.js";

let world: LoginWorld;
let replica: LoginWorld;

beforeAll(async () => {
  passSeconds(0);
  world = await startLogin();
  replica = await startLogin({ connection: world.connection, variables: { MORTISE_LOGIN_URL: world.url } });
});

afterAll(async () => {
  vi.useRealTimers();
  await replica?.stop();
  await world?.stop();
});

const validate = (browser: Browser, multiFactorCode: string, at = world) =>
  outcome(browser.call(`${at.url}/auth/mfa/validate`, { multiFactorCode }));
const sign = (browser: Browser) => outcome(browser.call("/auth/signer/sign", { hash }));
const exportKey = (browser: Browser, multiFactorCode?: string) =>
  browser.call("/auth/signer/export", { multiFactorCode });
const either = (index: number) => (index % 2 ? world : replica);

describe("authenticators", () => {
  test.each([
    [59, "287082"],
    [1_111_111_109, "081804"],
    [1_111_111_111, "050471"],
    [1_234_567_890, "005924"],
    [2_000_000_000, "279037"],
    [20_000_000_000, "353130"],
  ])("RFC 6238's vector for time %i holds for the server and for these tests", (seconds, code) => {
    const seed = "GEZDGNBVGY3TQOJQGEZDGNBVGY3TQOJQ";
    expect(fromBase32(seed).toString()).toBe("12345678901234567890");
    expect(totp(fromBase32(seed), seconds * 1000)).toBe(code);
    expect(findStep(seed, code, seconds * 1000)).toBe(Math.floor(seconds / 30));
  });

  test("a factor counts only once verified, and then the user's other sessions end", async () => {
    const email = newEmail();
    const [browser, other] = [await world.signIn(email), await world.signIn(email)];
    const [factor, planted] = [await addFactor(browser), await addFactor(browser)];
    expect(factor.url).toMatch(`otpauth://totp/Mortise:${encodeURIComponent(email)}?`);
    expect(fromBase32(factor.secret)).toHaveLength(20);
    expect((await browser.call("/auth/mfa")).json).toEqual({ multiFactors: [], backupCodesLeft: 0 });
    expect(await sign(other)).toBe("ok");
    expect(await outcome(factor.verify(factor.code(), other))).toBe("FACTOR_NOT_FOUND");

    const { json } = await factor.verify();
    const listed = {
      multiFactorId: factor.multiFactorId,
      multiFactorType: "totp",
      createdAt: new Date().toISOString(),
    };
    expect(json.multiFactors).toEqual([listed]);
    expect(new Set(json.backupCodes).size).toBe(10);
    expect([await sign(browser), await sign(other)]).toEqual(["ok", "NOT_SIGNED_IN"]);
    expect(await outcome(planted.verify())).toBe("FACTOR_NOT_FOUND");
  });

  test("a set-up lasts an hour, a user keeps three open, and has at most five factors", async () => {
    const browser = await world.signIn();
    const stale = await addFactor(browser);
    passSeconds(3601);
    expect(await outcome(stale.verify())).toBe("FACTOR_NOT_FOUND");
    const open = [];
    for (let count = 0; count < 4; count++, passSeconds(1)) open.push(await addFactor(browser));
    expect([await outcome(open[0].verify()), await outcome(open[1].verify())]).toEqual(["FACTOR_NOT_FOUND", "ok"]);
    for (let count = 2; count <= 5; count++) {
      const { json } = await (await addFactor(browser)).verify();
      expect([json.multiFactors.length, json.backupCodes]).toEqual([count, undefined]);
    }
    expect(await outcome(browser.call("/auth/mfa/add", { multiFactorType: "totp" }))).toBe("TOO_MANY_FACTORS");
  });

  test.each([-1, 0, 1])(
    "OTP-3: a drift of %i is allowed at enrolment and at login, and of two is not",
    async (drift) => {
      const email = newEmail();
      const factor = await addFactor(await world.signIn(email));
      for (const far of [-2, 2]) expect(await outcome(factor.verify(factor.code(far)))).toBe("INVALID_MFA_CODE");
      expect(await outcome(factor.verify(factor.code(drift)))).toBe("ok");
      passSeconds(300);
      const browser = await world.signIn(email);
      for (const far of [-2, 2]) expect(await validate(browser, factor.code(far))).toBe("INVALID_MFA_CODE");
      expect(await validate(browser, factor.code(drift))).toBe("ok");
    },
  );

  test("OTP-3: a step at or before the last accepted is refused, the enrolment's included", async () => {
    const email = newEmail();
    const factor = await addFactor(await world.signIn(email));
    await factor.verify();
    const browser = await world.signIn(email);
    for (const drift of [0, -1]) expect(await validate(browser, factor.code(drift))).toBe("INVALID_MFA_CODE");
    passSeconds(120);
    expect(await validate(browser, factor.code(1))).toBe("ok");
    const later = await world.signIn(email);
    for (const drift of [1, 0, -1]) expect(await validate(later, factor.code(drift))).toBe("INVALID_MFA_CODE");
    expect(await sign(later)).toBe("MFA_REQUIRED");
  });

  test.each(["totp", "backup"])("OTP-3: a %s code sent to two replicas at once passes one session", async (kind) => {
    const { email, factor, backupCodes } = await enrol(world);
    const browsers = [];
    for (let count = 0; count < 4; count++) browsers.push(await world.signIn(email));
    const code = kind === "totp" ? factor.code() : backupCodes[0];
    const answers = await Promise.all(browsers.map((browser, index) => validate(browser, code, either(index))));
    expect(answers.sort()).toEqual([...Array(3).fill("INVALID_MFA_CODE"), "ok"]);
    expect((await Promise.all(browsers.map(sign))).sort()).toEqual([...Array(3).fill("MFA_REQUIRED"), "ok"]);
  });

  test("OTP-2: wrong codes are limited for the user, across sessions and replicas, with a wait that doubles", async () => {
    const { email, factor } = await enrol(world);
    const browsers = [await world.signIn(email), await world.signIn(email)];
    const guesses = Array.from({ length: 16 }, (_, index) =>
      validate(browsers[index >> 3], factor.wrongCode(), either(index)),
    );
    const expected = [...Array(5).fill("INVALID_MFA_CODE"), ...Array(11).fill("TOO_MANY_ATTEMPTS")];
    expect((await Promise.all(guesses)).sort()).toEqual(expected);

    const browser = await world.signIn(email);
    const tryRightCode = () => browser.call("/auth/mfa/validate", { multiFactorCode: factor.code() });
    expect((await tryRightCode()).headers.get("retry-after")).toBe("60");
    passSeconds(60);
    expect(await validate(browser, factor.wrongCode())).toBe("INVALID_MFA_CODE");
    expect(await tryRightCode()).toMatchObject({ status: 429, json: { retryAfter: 120 } });
    passSeconds(120);
    expect(await outcome(tryRightCode())).toBe("ok");
    // The count has started again.
    for (const _ of [1, 2]) expect(await validate(browsers[0], factor.wrongCode())).toBe("INVALID_MFA_CODE");
  });

  test("a backup code gets its owner in while someone else keeps the authenticator waiting", async () => {
    const { email, factor, backupCodes } = await enrol(world);
    const browser = await world.signIn(email);
    for (let count = 0; count < 5; count++) await validate(browser, "aaaa-aaaa-aaaa-aaaa");
    expect(await validate(browser, factor.code())).toBe("TOO_MANY_ATTEMPTS");
    expect(await validate(browser, "aaaa-aaaa-aaaa-aaaa")).toBe("TOO_MANY_ATTEMPTS");
    expect(await validate(browser, backupCodes[3])).toBe("ok");
    expect((await browser.call("/auth/mfa")).json.backupCodesLeft).toBe(9);
  });

  test("codes work as people type them, and what is no code costs no attempt", async () => {
    const { browser, factor, backupCodes } = await enrol(world);
    for (const text of ["", "12345", "1234567", "abcdef", "\0", "🙂"]) {
      expect(await validate(browser, text)).toBe("INVALID_MFA_CODE");
    }
    expect(await validate(browser, ` ${factor.code().replace(/.../, "$&\u00a0")}\n`)).toBe("ok");
    const misread = backupCodes[0].toUpperCase().replaceAll("-", " ").replaceAll("0", "O").replaceAll("1", "l");
    expect(await validate(browser, misread)).toBe("ok");
  });

  test("one user's codes and factors are of no use to another", async () => {
    const [ada, bob] = [await enrol(world), await enrol(world)];
    const { multiFactorId } = ada.factor;
    const answer = { multiFactorId, multiFactorCode: ada.factor.code() };
    expect(await outcome(bob.browser.call("/auth/mfa/validate", answer))).toBe("FACTOR_NOT_FOUND");
    expect(await validate(bob.browser, ada.backupCodes[0])).toBe("INVALID_MFA_CODE");
    const removal = bob.browser.call("/auth/mfa/remove", { multiFactorIds: [multiFactorId] });
    expect(await outcome(removal)).toBe("FACTOR_NOT_FOUND");
    expect(await outcome(ada.browser.call("/auth/mfa/validate", answer))).toBe("ok");
  });

  test.each(["add", "backup-codes", "remove"])(
    "OTP-4: %s needs a code, given now or by this session in the last five minutes",
    async (route) => {
      const { email, browser, factor, backupCodes } = await enrol(world);
      const body = { multiFactorType: "totp", multiFactorIds: [factor.multiFactorId] };
      const change = (multiFactorCode?: string) => browser.call(`/auth/mfa/${route}`, { ...body, multiFactorCode });
      passSeconds(181);
      expect(await validate(await world.signIn(email), factor.code())).toBe("ok");
      expect((await change()).json).toMatchObject({
        code: "MFA_REQUIRED",
        multiFactors: [{ multiFactorId: factor.multiFactorId }],
      });
      expect(await outcome(change(factor.wrongCode()))).toBe("INVALID_MFA_CODE");
      expect((await browser.call("/auth/mfa")).json).toMatchObject({ multiFactors: [{}], backupCodesLeft: 10 });
      expect(await outcome(change(backupCodes[0]))).toBe("ok");
    },
  );

  test("new backup codes end the old ones", async () => {
    const { browser, backupCodes } = await enrol(world);
    const { json } = await browser.call("/auth/mfa/backup-codes", {});
    expect(await validate(browser, backupCodes[0])).toBe("INVALID_MFA_CODE");
    expect(await validate(browser, json.backupCodes[0])).toBe("ok");
  });

  test("removing the last factor drops the backup codes, and lets in no session that was waiting", async () => {
    const { email, browser, factor } = await enrol(world);
    const waiting = await world.signIn(email);
    const { json } = await browser.call("/auth/mfa/remove", { multiFactorIds: [factor.multiFactorId] });
    expect(json).toEqual({ multiFactors: [] });
    expect([await sign(waiting), await sign(await world.signIn(email))]).toEqual(["NOT_SIGNED_IN", "ok"]);
    expect((await browser.call("/auth/mfa")).json.backupCodesLeft).toBe(0);
    expect(await outcome(browser.call("/auth/mfa/backup-codes", {}))).toBe("NO_FACTOR");
  });

  test("nor does it let in a request of that session which is already under way", async () => {
    const { email, browser, factor } = await enrol(world);
    const waiting = await world.signIn(email);
    const { factors } = world.services.login as NonNullable<typeof world.services.login>;
    // Between the server's look at the session and its look at the factors.
    const list = vi.spyOn(factors, "list").mockImplementationOnce(async (userId) => {
      list.mockRestore();
      await browser.call("/auth/mfa/remove", { multiFactorIds: [factor.multiFactorId] });
      return factors.list(userId);
    });
    expect(await sign(waiting)).toBe("NOT_SIGNED_IN");
  });

  test("OTP-4: no seed, backup code or private key is in clear in any table or in the log", async () => {
    const { browser, factor, backupCodes, user } = await enrol(world);
    const code = factor.code();
    const { privateKey } = (await exportKey(browser, code)).json;
    await validate(browser, backupCodes[0]);
    const log = world.log.join("").toLowerCase();
    const everything = (await dumpDatabase(world)).toLowerCase() + log;
    expect(everything).toContain(user.address.toLowerCase());
    expect(log).toContain("/auth/mfa/validate");
    expect(log).not.toMatch(new RegExp(`(?<![\\d.])${code}(?!\\d)`));

    const bytes = [fromBase32(factor.secret), Buffer.from(privateKey.slice(2), "hex")];
    const texts = [factor.secret, privateKey, ...backupCodes, ...backupCodes.map((text) => text.replaceAll("-", ""))];
    const encoded = [...bytes, ...texts.map((text) => Buffer.from(text))].flatMap((secret) =>
      (["hex", "base64", "base64url"] as const).map((encoding) => secret.toString(encoding).slice(0, 20)),
    );
    for (const secret of [...texts, ...encoded]) expect(everything.includes(secret.toLowerCase()), secret).toBe(false);
  });
});

describe("the custodial signer", () => {
  test("a session that has not passed every factor gets no signature, no key and no say over factors", async () => {
    const { email, factor } = await enrol(world);
    const byLink = new Browser(world.url);
    await byLink.submit(await world.mailLink(email));
    const { multiFactorId } = factor;
    const body = { hash, multiFactorId, multiFactorIds: [multiFactorId], multiFactorType: "totp" };
    const callers = [
      [new Browser(world.url), "NOT_SIGNED_IN"],
      [await world.signIn(email), "MFA_REQUIRED"],
      [byLink, "MFA_REQUIRED"],
    ] as const;
    for (const [browser, refusal] of callers) {
      expect(await outcome(browser.call("/auth/mfa"))).toBe(refusal);
      for (const path of ["signer/sign", "signer/export", "mfa/add", "mfa/verify", "mfa/remove", "mfa/backup-codes"]) {
        const reply = browser.call(`/auth/${path}`, { ...body, multiFactorCode: factor.code() });
        expect(await outcome(reply), path).toBe(refusal);
      }
    }
    expect([await validate(byLink, factor.code()), await sign(byLink)]).toEqual(["ok", "ok"]);
  });

  test("replicas that make a user's key at once agree on one", async () => {
    const browser = await world.signIn();
    const { userId } = (await browser.session()).user;
    await world.connection.executeSql("delete from signer_keys where user_id = $1", [userId]);
    const signers = Array.from({ length: 6 }, async (_, index) => {
      const { json } = await browser.call(`${either(index).url}/auth/signer/sign`, { hash });
      return recoverAddress({ hash, signature: json.signature as Hex });
    });
    expect(new Set(await Promise.all(signers))).toEqual(new Set([(await browser.session()).user.address]));
  });

  test("a key or a seed that is copied into another user's row does not open", async () => {
    const [ada, bob] = [await enrol(world), await enrol(world)];
    const copy = (table: string, columns: string) =>
      world.connection.executeSql(
        `update ${table} set (${columns}) = (select ${columns} from ${table} where user_id = $1) where user_id = $2`,
        [ada.user.userId, bob.user.userId],
      );
    await copy("signer_keys", "address, created_at");
    expect(await sign(bob.browser)).toBe("SEALED_VALUE_DAMAGED");
    await copy("signer_keys", "address, sealed_key");
    await copy("mfa_factors", "sealed_seed, added_at");
    expect(await sign(bob.browser)).toBe("MASTER_KEY_FAILED");
    expect(await validate(bob.browser, ada.factor.code())).toBe("MASTER_KEY_FAILED");
    expect(await sign(ada.browser)).toBe("ok");
  });

  test("only a hash is signed, and only by the key that the caller expects", async () => {
    const browser = await world.signIn();
    for (const bad of [undefined, "0x", `${hash}00`, hash.slice(2), 5]) {
      expect((await browser.call("/auth/signer/sign", { hash: bad })).status).toBe(400);
    }
    for (const path of ["/auth/signer/sign", "/auth/signer/export"]) {
      expect(await outcome(browser.call(path, { hash, address: `0x${"1".repeat(40)}` }))).toBe("SIGNER_CHANGED");
    }
  });

  test("an export needs a recent login, for which a factor added since is no substitute", async () => {
    const browser = await world.signIn();
    const { json, headers } = await exportKey(browser);
    expect(privateKeyToAddress(json.privateKey)).toBe((await browser.session()).user.address);
    expect(headers.get("cache-control")).toBe("no-store");
    passSeconds(600);
    expect(await outcome(exportKey(browser))).toBe("LOGIN_TOO_OLD");
    const factor = await addFactor(browser);
    await factor.verify();
    expect(await outcome(exportKey(browser, factor.code(1)))).toBe("LOGIN_TOO_OLD");
  });

  test("with a factor, an export needs a recent code", async () => {
    const { email, factor } = await enrol(world);
    const browser = await world.signIn(email);
    await validate(browser, factor.code());
    expect(await outcome(exportKey(browser))).toBe("ok");
    passSeconds(3600);
    expect(await outcome(exportKey(browser))).toBe("MFA_REQUIRED");
    expect(await outcome(exportKey(browser, factor.code()))).toBe("ok");
  });
});
