import { randomBytes, webcrypto } from "node:crypto";
import { readFileSync, statSync } from "node:fs";
import { recoverAddress } from "viem";
import { afterAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { developmentKey } from "../../../ts/cli/chain/developmentKeys.js";
import { openCredentials } from "../../../ts/cli/dev/credentials.js";
import { listen } from "../../../ts/cli/serve/listen.js";
import { refuseDevelopmentKeys } from "../../../ts/cli/serve/refuseDevelopmentKeys.js";
import { createLogger, type MasterKeys, openServer, parseSettings } from "../../../ts/server/index.js";
import { sealedColumns } from "../../../ts/server/vault/sealedColumns.js";
import { Vault } from "../../../ts/server/vault/Vault.js";
import { launch, mortise, root, temporaryFolder } from "../../cli/launch.js";
import { adminKey } from "../backend.js";
import { Browser, type LoginWorld, masterKeys as oldKey, startLogin } from "../login/world.js";
import { dumpDatabase, enrol, hash, outcome, passSeconds } from "./users.js";

afterAll(() => void vi.useRealTimers());

const newKey = randomBytes(32).toString("hex");
const localKeys = (text: string) => parseSettings({ MORTISE_MASTER_KEYS: text }).masterKeys as MasterKeys;
const [oldId, newId] = localKeys(`${oldKey},${newKey}`).ids;

async function startWithUsers() {
  const world = await startLogin();
  onTestFinished(() => world.stop());
  return { world, users: [await enrol(world), await enrol(world)] };
}

/** The same server on the same database, with other keys. */
async function restart({ connection, backend: { settings } }: LoginWorld, masterKeys: MasterKeys) {
  const server = await openServer({
    connection,
    settings,
    masterKeys,
    logger: createLogger("silent"),
    runsJobs: false,
  });
  const { url, stop } = await listen(server.app.fetch, { host: "127.0.0.1", port: 0 });
  onTestFinished(() => stop(0).then(server.close));
  const admin = (path: string, body?: object) =>
    new Browser(url).call(`/admin/master-keys${path}`, body, { authorization: `Bearer ${adminKey}` });
  const env = { MORTISE_URL: url, MORTISE_ADMIN_KEY: adminKey };
  const rotate = () => launch([...mortise, "rotate-master-key"], { cwd: temporaryFolder(), env }).ended;
  return { url, admin, rotate };
}

async function expectServed(url: string, users: Awaited<ReturnType<typeof enrol>>[]) {
  passSeconds(30);
  for (const { browser, user, factor } of users) {
    const { signature } = (await browser.call(`${url}/auth/signer/sign`, { hash })).json;
    expect(await recoverAddress({ hash, signature })).toBe(user.address);
    expect(await outcome(browser.call(`${url}/auth/mfa/validate`, { multiFactorCode: factor.code() }))).toBe("ok");
  }
}

/** Like a KMS, it has a key that cannot be read out, answers later, and may be away. Other ids go to `earlier`. */
async function createKms(earlier: MasterKeys) {
  const id = "kms:keys/mortise-1";
  const key = await webcrypto.subtle.generateKey({ name: "AES-GCM", length: 256 }, false, ["encrypt", "decrypt"]);
  const state = { unwraps: true };
  const mode = (iv: Uint8Array, context: string) => ({ name: "AES-GCM", iv, additionalData: Buffer.from(context) });
  const masterKeys: MasterKeys = {
    ids: [id, ...earlier.ids],
    async wrap(_id, dataKey, context) {
      const iv = randomBytes(12);
      return Buffer.concat([iv, Buffer.from(await webcrypto.subtle.encrypt(mode(iv, context), key, dataKey))]);
    },
    async unwrap(keyId, wrapped, context) {
      if (keyId !== id) return earlier.unwrap(keyId, wrapped, context);
      if (!state.unwraps) throw new Error("Access denied");
      const plain = await webcrypto.subtle.decrypt(mode(wrapped.slice(0, 12), context), key, wrapped.slice(12));
      return new Uint8Array(plain);
    },
  };
  return { id, masterKeys, state };
}

describe("rotation", () => {
  test("it may stop halfway, and once it is finished the old key can go", async () => {
    const { world, users } = await startWithUsers();
    await expect(restart(world, localKeys(newKey))).rejects.toThrow(`master key ${oldId}, which this server was not`);

    const tooEarly = await (await restart(world, localKeys(`${oldKey},${newKey}`))).rotate();
    expect(tooEarly.stderr).toContain("Nothing was moved");

    const both = await restart(world, localKeys(`${newKey},${oldKey}`));
    expect((await new Browser(both.url).call("/admin/master-keys/rotate", {})).status).toBe(401);
    expect((await both.admin("/rotate", { after: { table: "mfa_factors", id: "x" } })).status).toBe(400);
    const first = (await both.admin("/rotate", { limit: 1 })).json;
    expect((await both.admin("/rotate", { limit: 1, after: first.next })).json).toMatchObject({ rewrapped: 1 });
    expect((await both.admin("")).json.keys).toEqual([
      { id: newId, state: "current", secrets: 2 },
      { id: oldId, state: "old", secrets: 3 },
    ]);
    await expectServed(both.url, users);
    await expect(restart(world, localKeys(newKey))).rejects.toThrow("Put it back in MORTISE_MASTER_KEYS");

    const { code, stdout } = await both.rotate();
    expect([code, JSON.parse(stdout).rewrapped]).toEqual([0, 3]);
    expect(await dumpDatabase(world)).not.toContain(oldId);
    await expectServed((await restart(world, localKeys(newKey))).url, users);
    // A replica that was never given the new key.
    const refusal = await users[0].browser.call("/auth/signer/sign", { hash });
    expect(refusal).toMatchObject({ status: 503, json: { code: "MASTER_KEY_MISSING" } });
  });

  test("`mortise dev` saves a new master key before anything can be sealed under it", async () => {
    const file = `${temporaryFolder()}/credentials.json`;
    const first = await openCredentials(file);
    expect(await openCredentials(file)).toEqual(first);
    expect(statSync(file).mode & 0o777).toBe(0o600);
  });

  test("a damaged row is named, fails the command, and holds up no other", async () => {
    const { world, users } = await startWithUsers();
    const { userId } = users[0].user;
    await world.connection.executeSql("update signer_keys set sealed_key = sealed_key || 'AAAA' where user_id = $1", [
      userId,
    ]);
    const { rotate } = await restart(world, localKeys(`${newKey},${oldKey}`));
    const { code, stderr } = await rotate();
    expect(code).toBe(1);
    expect(stderr).toContain(`signer_keys ${userId}: A stored secret was altered`);
    expect(stderr).toContain("Secrets moved: 4. Not moved: 1.");
  });

  test("secrets move to a KMS, but not while it refuses to give them back", async () => {
    const { world, users } = await startWithUsers();
    const kms = await createKms(localKeys(oldKey));
    const { url, admin } = await restart(world, kms.masterKeys);
    kms.state.unwraps = false;
    const refused = (await admin("/rotate", {})).json;
    expect([refused.rewrapped, refused.failed.length]).toEqual([0, 5]);
    await expectServed(url, users);
    const otpCode = await world.mailCode("new@wallet.example");
    const signUp = await new Browser(url).call("/auth/otp", { email: "new@wallet.example", otpCode });
    expect(signUp).toMatchObject({ status: 503, json: { code: "MASTER_KEY_FAILED" } });

    kms.state.unwraps = true;
    const together = await Promise.all([admin("/rotate", {}), admin("/rotate", {})]);
    expect(together[0].json.rewrapped + together[1].json.rewrapped).toBe(5);
    await expectServed((await restart(world, { ...kms.masterKeys, ids: [kms.id] })).url, users);
  });

  test("it knows every column whose name says that it is sealed", async () => {
    const journal = `${root}/ts/server/database/migrations/meta/_journal.json`;
    const last = String(JSON.parse(readFileSync(journal, "utf8")).entries.at(-1).idx).padStart(4, "0");
    const snapshot = readFileSync(journal.replace("_journal", `${last}_snapshot`), "utf8");
    expect(snapshot.match(/"name": "\w*sealed\w*"/g)).toHaveLength(sealedColumns.length);
  });
});

describe("the vault", () => {
  test("a value opens only whole and in its context, even if the master keys ignore the context", async () => {
    const careless: MasterKeys = { ids: ["k"], wrap: async (_, key) => key, unwrap: async (_, key) => key };
    for (const vault of [new Vault(localKeys(oldKey)), new Vault(careless)]) {
      const sealed = await vault.seal("secret", "ada");
      expect(await vault.open(sealed, "ada")).toBe("secret");
      expect((await vault.seal("secret", "ada")).split(".")[2]).not.toBe(sealed.split(".")[2]);
      await expect(vault.open(sealed, "bob")).rejects.toMatchObject({ name: "VaultError" });
      for (let end = 0; end < sealed.length - 1; end++) {
        await expect(vault.open(sealed.slice(0, end), "ada")).rejects.toMatchObject({ name: "VaultError" });
      }
    }
    expect(() => new Vault({ ...careless, ids: ["a.b"] })).toThrow("masterKeys.ids");
  });

  test("master keys are read as people paste them, and weak or public ones are refused", () => {
    expect(localKeys(` 0x${oldKey.toUpperCase()} , ${newKey},${oldKey}`).ids).toEqual([oldId, newId]);
    for (const text of [",", oldKey.slice(1), `${oldKey},password`, "0".repeat(64), "0123456789abcdef".repeat(4)]) {
      expect(() => localKeys(text)).toThrow(/^MORTISE_MASTER_KEYS .*try `openssl rand -hex 32`\.$/);
    }
    const variables = { MORTISE_MASTER_KEYS: `${newKey},${developmentKey(3).slice(2)}` };
    expect(() => refuseDevelopmentKeys(variables)).toThrow("MORTISE_MASTER_KEYS holds a public development key");
  });
});
