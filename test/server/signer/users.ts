import { createHmac } from "node:crypto";
import { expect, vi } from "vitest";
import { type Browser, type LoginWorld, newEmail } from "../login/world.js";

export const hash = `0x${"ab".repeat(32)}` as const;

export function fromBase32(text: string): Buffer {
  const bits = [...text].map((digit) => "ABCDEFGHIJKLMNOPQRSTUVWXYZ234567".indexOf(digit).toString(2).padStart(5, "0"));
  return Buffer.from((bits.join("").match(/.{8}/g) ?? []).map((byte) => Number.parseInt(byte, 2)));
}

/** RFC 6238, sharing no code with the server's library. */
export function totp(seed: Buffer, timeMs: number): string {
  const counter = Buffer.alloc(8);
  counter.writeBigUInt64BE(BigInt(Math.floor(timeMs / 30_000)));
  const digest = createHmac("sha1", seed).update(counter).digest();
  return String((digest.readUInt32BE(digest[19] & 15) & 0x7fffffff) % 1e6).padStart(6, "0");
}

/** What a phone makes of a QR code. */
export function scan(totpUrl: string) {
  const secret = new URL(totpUrl).searchParams.get("secret") as string;
  const code = (drift = 0) => totp(fromBase32(secret), Date.now() + drift * 30_000);
  const wrongCode = () => ["000000", "111111", "222222", "333333"].find((text) => ![-1, 0, 1].map(code).includes(text));
  return { secret, code, wrongCode: () => wrongCode() as string };
}

/** Moves the clock, which the server shares, and stops it there. */
export function passSeconds(seconds: number): void {
  vi.setSystemTime(Date.now() + seconds * 1000);
}

export async function addFactor(browser: Browser, multiFactorCode?: string) {
  const { status, json } = await browser.call("/auth/mfa/add", { multiFactorType: "totp", multiFactorCode });
  expect(status).toBe(200);
  const phone = scan(json.multiFactorTotpUrl);
  const multiFactorId: string = json.multiFactorId;
  const verify = (code = phone.code(), from = browser) =>
    from.call("/auth/mfa/verify", { multiFactorId, multiFactorCode: code });
  return { ...phone, multiFactorId, url: json.multiFactorTotpUrl as string, verify };
}

/** A signed-in user who turned an authenticator on two minutes ago. */
export async function enrol(world: LoginWorld) {
  const email = newEmail();
  const browser = await world.signIn(email);
  const factor = await addFactor(browser);
  const backupCodes: string[] = (await factor.verify()).json.backupCodes;
  passSeconds(120);
  return { email, browser, factor, backupCodes, user: (await browser.session()).user };
}

/** The refusal's code, or "ok". */
export async function outcome(reply: ReturnType<Browser["call"]>): Promise<string> {
  const { status, json } = await reply;
  return status === 200 ? "ok" : json.code;
}

/** Every row of every table, as text. */
export async function dumpDatabase({ connection }: LoginWorld): Promise<string> {
  const { rows } = await connection.executeSql("select tablename from pg_tables where schemaname = 'public'");
  const dumps = (rows as { tablename: string }[]).map(({ tablename }) =>
    connection.executeSql(`select t::text from "${tablename}" t`),
  );
  return JSON.stringify((await Promise.all(dumps)).map((dump) => dump.rows));
}
