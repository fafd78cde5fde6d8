import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { privateKeyToAddress } from "viem/accounts";
import { describe, expect, test } from "vitest";
import { developmentKey } from "../../ts/cli/chain/developmentKeys.js";
import { refuseDevelopmentKeys } from "../../ts/cli/serve/refuseDevelopmentKeys.js";
import { loadVariables, parseSettings } from "../../ts/server/index.js";
import { parseEnvFile } from "../../ts/server/settings/parseEnvFile.js";
import { settingNames } from "../../ts/server/settings/parseSettings.js";
import { temporaryFolder } from "../cli/launch.js";

test("the environment comes before .env.local, and that before .env; a blank does not count", () => {
  const folder = temporaryFolder();
  writeFileSync(join(folder, ".env"), "A=env\nB=env\nC=env\nD=env");
  writeFileSync(join(folder, ".env.local"), "A=local\nB=local\nD=");
  expect(loadVariables({ A: "process", B: " " }, folder)).toEqual({ A: "process", B: "local", C: "env", D: "env" });
});

test("a missing file, or a folder of that name, sets nothing", () => {
  const folder = temporaryFolder();
  mkdirSync(join(folder, ".env"));
  expect(loadVariables({}, folder)).toEqual({});
});

describe("a .env file", () => {
  const text = `export A=1\r\n# note\r\n\r\n B = "é #2" # note\r\nC='3=3'\r\nD="four\r\nlines"\r\n`;
  const utf16 = (content: string) => Buffer.from(content, "utf16le");

  test.each([
    ["UTF-8", Buffer.from(text)],
    ["UTF-8 with a BOM", Buffer.from(`\uFEFF${text}`)],
    ["UTF-16LE", utf16(text)],
    ["UTF-16LE with a BOM", utf16(`\uFEFF${text}`)],
    ["UTF-16BE", utf16(text).swap16()],
    ["UTF-16BE with a BOM", utf16(`\uFEFF${text}`).swap16()],
  ])("is read in %s", (_, bytes) => {
    expect(parseEnvFile(".env", bytes)).toEqual({ A: "1", B: "é #2", C: "3=3", D: "four\nlines" });
  });

  test.each([
    [Buffer.from("A=1\nKEY s3cret"), "Line 2 of .env is neither NAME=value nor a # comment."],
    [Buffer.from('A="s3cret\nB=2'), "Line 1 of .env opens a quote that is never closed."],
    [Buffer.from('A="s3cret\nB="2"'), "Line 1 of .env opens a quote that is never closed."],
    [Buffer.from('A="s3cret\nB=2" 3'), "Line 1 of .env opens a quote that is never closed."],
    [Buffer.from("A=s3crét", "latin1"), "A in .env is not UTF-8. Save it as UTF-8."],
    [Buffer.concat([Buffer.from("A=1\n"), utf16("B=2")]), ".env is not text in one encoding. Save it as UTF-8."],
  ])("is refused where it could be misread (%#)", (bytes, message) => {
    expect(() => parseEnvFile(".env", bytes)).toThrow(expect.objectContaining({ message }));
  });
});

test.each([
  ["PORT", "65536"],
  ["PORT", "s3cret"],
  ["MORTISE_HOST", "http://s3cret"],
  ["MORTISE_LOG_LEVEL", "s3cret"],
  ["DATABASE_URL", "postgres://me:s3cret/1@127.0.0.1/x"],
  ["DATABASE_URL", "postgres://me:s3cret#1@127.0.0.1/x"],
  ["MORTISE_RATE_BURST", "1e3"],
  ["MORTISE_MAX_BODY_BYTES", "-1"],
  ["MORTISE_ALLOWED_ORIGINS", "https://app.example/s3cret"],
  ["MORTISE_ALLOWED_ORIGINS", "https://*.s3cret.example"],
  ["MORTISE_RPC_METHODS", "s3cret_*"],
  ["ALCHEMY_API_URL", "s3cret"],
  ["ALCHEMY_API_URL", "https://node.invalid/s3cret/<KEY>"],
  ["ALCHEMY_API_URL", "https://me:s3cret%@node.invalid"],
  ["ALCHEMY_API_URL_ZORA", "wss://node.invalid/s3cret"],
  ["ALCHEMY_API_URL_", "https://node.invalid/s3cret"],
])("%s=%s is refused by name, without its value", (name, value) => {
  const parse = () => parseSettings({ [name]: value });
  expect(parse).toThrow(new RegExp(`^${name} (must|still) `));
  expect(parse).not.toThrow("s3cret");
});

test("a development key is refused in any setting, however it is written", () => {
  const found = {
    MORTISE_ANY_KEY: developmentKey(0),
    MORTISE_KEYS: `0x${"1".repeat(64)},${developmentKey(9).slice(2).toUpperCase()}`,
    MORTISE_MNEMONIC: `${"test ".repeat(11)}junk`,
    ALCHEMY_API_URL_BASE: `https://node.invalid/${developmentKey(1)}`,
  };
  for (const [name, value] of Object.entries(found)) {
    expect(() => refuseDevelopmentKeys({ [name]: value })).toThrow(`${name} holds a public development key`);
  }
  const harmless = { MORTISE_ANY_KEY: `0x${"1".repeat(64)}`, ANOTHER_TOOLS_KEY: developmentKey(0) };
  expect(() => refuseDevelopmentKeys(harmless)).not.toThrow();
});

test("a database's URL may name a socket in place of a host", () => {
  for (const url of ["postgres://me:pw@/x?host=/run/db", "postgresql:///x", "postgres://me:p@ss%@[::1]:5432/x"]) {
    expect(parseSettings({ DATABASE_URL: url }).databaseUrl).toBe(url);
  }
});

test("a development account may own the paymasters on the local chain alone", () => {
  const check = (owner: string, chainId: number) => () =>
    refuseDevelopmentKeys({
      MORTISE_PAYMASTER_SIGNER_KEY: `0x${"1".repeat(64)}`,
      MORTISE_PAYMASTER_OWNER: owner,
      [`MORTISE_NODE_URL_${chainId}`]: "http://127.0.0.1:1",
      [`MORTISE_BUNDLER_URL_${chainId}`]: "http://127.0.0.1:1",
    });
  const published = privateKeyToAddress(developmentKey(3)).toLowerCase();
  expect(check(published, 8453)).toThrow(/^MORTISE_PAYMASTER_OWNER is a public development account/);
  expect(check(published, 31337)).not.toThrow();
  expect(check(`0x${"2".repeat(40)}`, 8453)).not.toThrow();
});

test("the example file shows the defaults, and it and the manual name every setting", () => {
  const example = readFileSync(".env.example", "utf8");
  const uncommented = parseEnvFile("example", Buffer.from(example.replace(/^# (?=(PORT|MORTISE_\w+)=)/gm, "")));
  expect(parseSettings(uncommented)).toEqual(parseSettings({}));
  const manual = readdirSync("docs")
    .map((page) => readFileSync(`docs/${page}`, "utf8"))
    .join();
  for (const name of settingNames({})) {
    expect(example).toContain(`${name}=`);
    expect(manual).toContain(`\`${name}\``);
  }
});

test("RLY-2: either relayer turns the owners' alerts on, unless they are turned off", () => {
  const alertsWith = (variables) =>
    parseSettings({
      MORTISE_RELAYER_KEY: `0x${"7".repeat(64)}`,
      MORTISE_SMTP_URL: "smtp://127.0.0.1:1",
      MORTISE_MAIL_FROM: "recovery@wallet.test",
      MORTISE_INBOX_ADDRESS: "recovery@wallet.test",
      MORTISE_INBOX_PORT: "0",
      ...variables,
    }).recovery.alerts;
  expect(alertsWith({})).toBe(false);
  expect(alertsWith({ MORTISE_RECOVERY_RELAYER: "on" })).toBe(true);
  expect(alertsWith({ MORTISE_EMAIL_RELAYER: "on" })).toBe(true);
  expect(alertsWith({ MORTISE_EMAIL_RELAYER: "on", MORTISE_RECOVERY_ALERTS: "off" })).toBe(false);
});
