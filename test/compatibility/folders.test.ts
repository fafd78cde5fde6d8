import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pino } from "pino";
import { createPublicClient, http, recoverAddress } from "viem";
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { completeCredentials, openCredentials } from "../../ts/cli/dev/credentials.js";
import { type DataFolder, openDataFolder } from "../../ts/cli/dev/dataFolder.js";
import { Messages } from "../../ts/cli/dev/mailbox/Messages.js";
import { openDomainKey } from "../../ts/cli/dev/mailbox/testDomain.js";
import { type PersistentChain, startPersistentChain } from "../../ts/cli/dev/persistentChain.js";
import { implementationSlot } from "../../ts/sdk/account/predictAccount.js";
import { type Connection, openDatabase } from "../../ts/server/index.js";
import { chainVariables, toCaller } from "../server/backend.js";
import { Browser, startLogin } from "../server/login/world.js";
import { hash, scan } from "../server/signer/users.js";
import { archivesFolder, currentArchive, unpack } from "./folder/archive.js";
import type { Recorded } from "./folder/recordFolder.js";
import { readRows } from "./folder/tables.js";

test("this version has recorded a data folder", () => {
  expect(existsSync(currentArchive), `${currentArchive} is missing. Run \`npm run pin\`.`).toBe(true);
});

const advice = "Users have such folders. Keep the format, or migrate it: see docs/compatibility.md.";

describe.each(readdirSync(archivesFolder))("the data folder %s", (archive) => {
  let copy: string;
  let recorded: Recorded;
  let folder: DataFolder;
  let chain: PersistentChain;
  let connection: Connection;

  beforeAll(async () => {
    copy = mkdtempSync(join(tmpdir(), "mortise-test-"));
    unpack(join(archivesFolder, archive), copy);
    recorded = JSON.parse(readFileSync(join(copy, "recorded.json"), "utf8"));
    folder = await openDataFolder(join(copy, "data"));
    chain = await startPersistentChain(folder.chainFile, new AbortController().signal);
    connection = await openDatabase({ folder: folder.databaseFolder }, pino({ enabled: false }));
  });
  afterAll(async () => {
    await connection?.close();
    await chain?.stop();
    folder?.close();
    rmSync(copy, { recursive: true, force: true });
  });

  /** Today's server, two minutes after the recording, so that no login has expired. */
  async function serve() {
    vi.setSystemTime(recorded.time + 120_000);
    onTestFinished(() => void vi.useRealTimers());
    const credentials = await openCredentials(folder.credentialsFile);
    const variables = {
      ...chainVariables({ rpcUrl: chain.url }),
      MORTISE_ADMIN_KEY: credentials.adminKey,
      MORTISE_MASTER_KEYS: credentials.masterKey,
    };
    const server = await startLogin({ connection, variables });
    onTestFinished(server.stop);
    return { server, credentials };
  }

  // First, because using the database changes it.
  test("has every row after today's migrations", async () => {
    for (const table of recorded.tables) {
      const problem = `${table.name} is not as it was stored. ${advice}`;
      const rows = await readRows(connection.executeSql, table).catch((error) => expect.fail(`${error}: ${problem}`));
      const today = new Set(rows.map((row) => JSON.stringify(row)));
      const lost = table.rows.filter((row) => !today.has(JSON.stringify(row)));
      expect(lost, problem).toEqual([]);
    }
  });

  test("keeps its API keys, policies, accounts and calls", async () => {
    const { server, credentials } = await serve();
    const kept = await completeCredentials(server, credentials, { evm: 31337, solana: "solana:local" });
    expect(kept, advice).toEqual(JSON.parse(readFileSync(folder.credentialsFile, "utf8")));
    const policy = await server.services.policies.get(recorded.cappedPolicyId);
    expect(policy, advice).toMatchObject({ name: "Capped ✓", rules: { period: "day" } });

    const { owner, account, callId, callsStatus } = recorded.app;
    const { rpc } = toCaller(server.url, kept.apiKey);
    expect(await rpc("wallet_getCallsStatus", callId), advice).toMatchObject(callsStatus);
    const { accounts } = await rpc("wallet_listAccounts", { signerAddress: owner });
    expect(accounts, advice).toMatchObject([{ accountAddress: account }]);
    await expect(toCaller(server.url, recorded.revokedKey).rpc("wallet_getCallsStatus", callId)).rejects.toThrow(/key/);
  });

  test("lets its user in by cookie, authenticator and backup code, to the same key", async () => {
    const { server } = await serve();
    const { email, totpUrl, backupCodes, session } = recorded.user;
    // The cookie's name has the server's port in it.
    const cookie = recorded.user.cookie.replace(/^mortise\d+/, `mortise${new URL(server.url).port}`);
    expect((await new Browser(server.url).call("/auth/session", undefined, { cookie })).json).toMatchObject(session);

    for (const multiFactorCode of [scan(totpUrl).code(), backupCodes[0]]) {
      const browser = await server.signIn(email);
      expect((await browser.call("/auth/signer/sign", { hash })).json.code).toBe("MFA_REQUIRED");
      expect((await browser.call("/auth/mfa/validate", { multiFactorCode })).status, advice).toBe(200);
      const { status, json } = await browser.call("/auth/signer/sign", { hash });
      expect(status, `The user's key does not open. ${advice}`).toBe(200);
      expect(await recoverAddress({ hash, signature: json.signature }), advice).toBe(session.user.address);
    }
  });

  test("runs jobs on the queue that it holds", async () => {
    const { backend } = (await serve()).server;
    // On a clock that stands still, no job falls due.
    vi.useRealTimers();
    const job = vi.fn(async () => {});
    backend.jobs.repeat("compatibility", job);
    await backend.jobs.start();
    await expect.poll(() => job, { timeout: 30_000 }).toHaveBeenCalled();
  });

  test("keeps its chain's balances, storage and receipts", async () => {
    const client = createPublicClient({ transport: http(chain.url) });
    const address = recorded.app.account;
    expect(await client.getBalance({ address })).toBe(7n);
    expect(await client.getStorageAt({ address, slot: implementationSlot })).toBe(recorded.chain.implementation);
    const receipt = await client.getTransactionReceipt({ hash: recorded.chain.transfer });
    expect(receipt).toMatchObject({ status: "success", to: address.toLowerCase() });
  });

  test("keeps its mailbox's messages and DKIM key", async () => {
    const messagesFile = join(folder.mailboxFolder, "messages.json");
    const keyFile = join(folder.mailboxFolder, "dkim.pem");
    const [messages, key] = [messagesFile, keyFile].map((file) => readFileSync(file, "utf8"));
    expect((await Messages.open(messagesFile)).list(), advice).toMatchObject(JSON.parse(messages));
    expect((await openDomainKey(keyFile)).privateKey, advice).toBe(key);
  });
});
