import { randomUUID } from "node:crypto";
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from "vitest";
import { addresses } from "../../../ts/bindings/addresses.js";
import { walletQuotas } from "../../../ts/server/wallet/accounts/tables.js";
import { randomAddress } from "../../support/accounts.js";
import { startBackend, type TestServer } from "../backend.js";
import { checkReply } from "./vendor.js";

let server: TestServer;
beforeAll(async () => {
  server = await startBackend();
});
afterAll(() => server?.stop());

const ask = async (method: string, params: object) => checkReply(method, await server.rpc(method, params));
const request = (params: object) => ask("wallet_requestAccount", params);

describe("wallet_requestAccount", () => {
  it("gives one account and one id, however many ask at once", async () => {
    const signerAddress = randomAddress();
    const [first, ...others] = await Promise.all(Array.from({ length: 8 }, () => request({ signerAddress })));
    for (const other of others) expect(other).toEqual(first);
    expect(await request({ accountAddress: first.accountAddress })).toEqual(first);
    expect(await request({ signerAddress, id: first.id })).toEqual(first);
  });

  it("keeps a signer's first account when another was requested before it", async () => {
    const signerAddress = randomAddress();
    const additional = await request({ signerAddress, creationHint: { createAdditional: true } });
    const plain = await request({ signerAddress });
    expect(plain).toEqual(await request({ signerAddress, creationHint: { salt: "0x0" } }));
    expect(additional).toEqual(await request({ signerAddress, creationHint: { salt: "0x1" } }));
    expect(plain.accountAddress).not.toBe(additional.accountAddress);
  });

  it("creates one additional account for one id", async () => {
    const params = { signerAddress: randomAddress(), id: randomUUID(), creationHint: { createAdditional: true } };
    const [first, second] = await Promise.all([request(params), request(params)]);
    expect(first.id).toBe(params.id);
    expect(second).toEqual(first);
  });

  it("gives the signer itself as an EIP-7702 account", async () => {
    const signerAddress = randomAddress();
    const reply = await request({ signerAddress, creationHint: { accountType: "7702" } });
    expect(reply).toMatchObject({ accountAddress: signerAddress, delegation: addresses.account });
  });

  it("refuses another's id, another vendor's account type and an unknown address", async () => {
    const signerAddress = randomAddress();
    const { id } = await request({ signerAddress });
    await expect(request({ signerAddress: randomAddress(), id })).rejects.toThrow("belongs to another account");
    await expect(request({ signerAddress, id: randomUUID() })).rejects.toThrow(`has the id ${id}`);
    await expect(request({ signerAddress, creationHint: { accountType: "la-v2" } })).rejects.toMatchObject({
      code: 5700,
    });
    await expect(request({ accountAddress: randomAddress() })).rejects.toThrow("neither deployed nor known");
    await expect(request({})).rejects.toThrow("either signerAddress or accountAddress");
  });

  it("stops a key at its daily limit, still answers for what exists, and forgets old days", async () => {
    const variables = { MORTISE_WALLET_RECORDS_PER_DAY: "2" };
    const limited = await startBackend({ connection: server.connection, variables });
    onTestFinished(limited.stop);
    const add = (signerAddress = randomAddress()) => limited.rpc("wallet_requestAccount", { signerAddress });
    const signer = randomAddress();
    const [first] = [await add(signer), await add()];
    await expect(add()).rejects.toMatchObject({ data: { code: "DAILY_LIMIT_REACHED" } });
    expect(await add(signer)).toEqual(first);

    await server.backend.jobs.run("wallet-prune");
    await expect(add()).rejects.toThrow("its limit");
    vi.useFakeTimers({ toFake: ["Date"], now: Date.now() + 3 * 86_400_000 });
    onTestFinished(() => void vi.useRealTimers());
    await server.backend.jobs.run("wallet-prune");
    expect(await server.backend.db.$count(walletQuotas)).toBe(0);
  });
});

describe("wallet_listAccounts", () => {
  it("pages through one signer's accounts in order", async () => {
    const signerAddress = randomAddress();
    const accounts = [];
    for (const salt of ["0x5", "0x1", "0x3"]) accounts.push(await request({ signerAddress, creationHint: { salt } }));
    await request({ signerAddress: randomAddress() });

    const first = await ask("wallet_listAccounts", { signerAddress, limit: 2 });
    const second = await ask("wallet_listAccounts", { signerAddress, limit: 2, after: first.meta.after });
    expect([...first.accounts, ...second.accounts]).toEqual(accounts);
    expect(second.meta).toEqual({ totalCount: 3, after: null });
    await expect(ask("wallet_listAccounts", { signerAddress, after: "nonsense" })).rejects.toThrow("params.0.after");
  });
});
