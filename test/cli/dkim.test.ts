import { createSocket } from "node:dgram";
import { once } from "node:events";
import { generatePrivateKey } from "viem/accounts";
import { afterAll, afterEach, beforeAll, expect, test, vi } from "vitest";
import { developmentKey } from "../../ts/cli/chain/developmentKeys.js";
import { type DkimOptions, dkim } from "../../ts/cli/dkim/command.js";
import { getDkimKeyListing, getZkKeyHash, parseDkimRecord, toRevokeDkimKeyCall } from "../../ts/sdk/index.js";
import { createMailProvider } from "../support/mail.js";
import { startChain, type TestChain } from "../support/stack.js";
import { launch, mortise } from "./launch.js";

const domain = "mail.example";
const { record } = createMailProvider(domain);
const key = parseDkimRecord(record);
const zone: Record<string, string[]> = {
  s1: ["v=spf1 -all", record],
  weak: [createMailProvider(domain, { bits: 1024 }).record],
  gone: ["v=DKIM1; p="],
  two: [record, "v=DKIM1; p="],
};

/** Answers a TXT question from `zone` (RFC 1035, 4.1). */
function answer(query: Buffer): Buffer {
  const nameEnd = query.indexOf(0, 12);
  const name = query
    .toString("latin1", 13, nameEnd)
    .replace(/\p{Cc}/gu, ".")
    .toLowerCase();
  const texts = zone[name.replace(`._domainkey.${domain}`, "")] ?? [];
  const header = Buffer.from([
    ...query.subarray(0, 2),
    0x81,
    texts.length ? 0x80 : 0x83,
    0,
    1,
    0,
    texts.length,
    0,
    0,
    0,
    0,
  ]);
  const answers = texts.map((text) => {
    const data = (text.match(/.{1,255}/g) ?? []).flatMap((part) => [part.length, ...Buffer.from(part)]);
    return Buffer.from([0xc0, 12, 0, 16, 0, 1, 0, 0, 0, 0, data.length >> 8, data.length & 255, ...data]);
  });
  return Buffer.concat([header, query.subarray(12, nameEnd + 5), ...answers]);
}

const server = createSocket("udp4", (query, { port, address }) => server.send(answer(query), port, address));
let chain: TestChain;
let dns: string;

beforeAll(async () => {
  await once(server.bind(0, "127.0.0.1"), "listening");
  dns = `127.0.0.1:${server.address().port}`;
  chain = await startChain();
});
afterAll(() => Promise.all([server.close(), chain?.stop()]));
afterEach(() => void vi.unstubAllEnvs().restoreAllMocks());

async function run(selector: string, options: DkimOptions = {}, curatorKey: string = developmentKey(0)) {
  vi.stubEnv("MORTISE_CURATOR_KEY", curatorKey);
  const log = vi.spyOn(console, "log").mockImplementation(() => {});
  await dkim(domain, selector, { rpcUrl: chain.rpcUrl, dns, ...options });
  return JSON.parse(log.mock.lastCall?.[0]);
}

test("proposes the key that DNS holds, once, and never one that was revoked", async () => {
  const command = [...mortise, "dkim", " Ann@Mail.Example. ", "S1", "--rpc-url", chain.rpcUrl, "--dns", dns];
  const { code, stdout, stderr } = await launch(command, {
    env: { ...process.env, MORTISE_CURATOR_KEY: developmentKey(0) },
  }).ended;
  expect(code, stderr).toBe(0);
  const name = { domain, keyHash: key.keyHash, curator: chain.walletClient.account.address };
  const { transactionHash, ...printed } = JSON.parse(stdout);
  expect(printed).toMatchObject({ ...name, bits: 2048, status: "pending" });
  const { activeAt = 0 } = await getDkimKeyListing(chain.publicClient, name);
  expect(Date.parse(printed.activeAt)).toBe(activeAt * 1000);
  expect(await chain.publicClient.getTransactionReceipt({ hash: transactionHash })).toMatchObject({
    status: "success",
  });

  expect(await run("s1")).toEqual(printed);
  await chain.publicClient.waitForTransactionReceipt({
    hash: await chain.walletClient.sendTransaction(toRevokeDkimKeyCall(name)),
  });
  await expect(run("s1")).rejects.toThrow("has revoked this key");
});

test("a dry run needs no chain and no key, and --zk names the key as ZK mode does", async () => {
  const printed = await run("s1", { dryRun: true, zk: true, rpcUrl: undefined }, "");
  expect(printed).toEqual({ domain, selector: "s1", bits: 2048, keyHash: getZkKeyHash(key) });
});

test.each<[string, string, DkimOptions?, string?]>([
  ["There is no DKIM record at none._domainkey.mail.example", "none"],
  ["RSA-1024", "weak"],
  ["The domain has revoked this DKIM key", "gone"],
  ["has 2 DKIM records", "two"],
  ["The selector must be a name", "s1._domainkey"],
  ["--dns must be an IP address", "s1", { dns: "name" }],
  ["--dns must be an IP address", "s1", { dns: "127.0.0.1:0" }],
  ["Give --rpc-url", "s1", { rpcUrl: undefined }],
  ["Set MORTISE_CURATOR_KEY", "s1", {}, "0x12"],
  ["has nothing to pay for gas with", "s1", {}, generatePrivateKey()],
])("refuses with: %s", async (message, selector, options, curatorKey) => {
  await expect(run(selector, options, curatorKey)).rejects.toMatchObject({
    name: "CliError",
    message: expect.stringContaining(message),
  });
});
