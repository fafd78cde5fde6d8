import "./dom.js";
import * as wagmi from "@wagmi/core";
import { type Address, encodeFunctionData, erc20Abi, isErc6492Signature, parseEther, toHex } from "viem";
import { mainnet } from "viem/chains";
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import * as mortise from "../../ts/react/index.js";
import * as sdk from "../../ts/sdk/index.js";
import { balance as minted } from "../server/gasToken.js";
import { fund, randomAddress, randomKey } from "../support/accounts.js";
import { createPasskey } from "../support/passkeys.js";
import { loseAnswers, startWorld, until, type World } from "./world.js";

let world: World;
beforeAll(async () => {
  world = await startWorld();
});
afterAll(() => world?.stop());

const balanceOf = (address: Address) => world.stack.publicClient.getBalance({ address });
const order = {
  domain: { name: "Shop", chainId: 31337 },
  types: {
    Order: [
      { name: "price", type: "uint256" },
      { name: "change", type: "int8" },
    ],
  },
  primaryType: "Order",
  message: { price: 2n ** 200n, change: -1 },
} as const;

describe("wagmi", () => {
  /** A page that has just loaded. */
  function openApp(device = world.newDevice()) {
    const config = mortise.createConfig({ ...world.settings, fetch: device.fetch, storage: device.storage });
    const app = wagmi.createConfig({
      chains: [config.chain, mainnet],
      connectors: [mortise.mortiseConnector(config)],
      transports: { [config.chain.id]: config.transport, [mainnet.id]: config.transport },
      multiInjectedProviderDiscovery: false,
      pollingInterval: 100,
      storage: null,
    });
    return { config, app, device, connector: app.connectors[0] as wagmi.Connector };
  }

  async function connectUser() {
    const page = openApp();
    await page.config.ready();
    onTestFinished(page.config.subscribe(() => {}));
    const { account } = await world.signIn(page);
    expect(await wagmi.connect(page.app, { connector: page.connector })).toEqual({
      accounts: [account],
      chainId: 31337,
    });
    await fund(world.stack, account);
    return { ...page, account };
  }

  test("sends transactions and writes to contracts, in the order asked", async () => {
    const { app, account } = await connectUser();
    expect(await wagmi.getBalance(app, { address: account })).toMatchObject({ value: parseEther("10") });
    const to = randomAddress();
    const hash = await wagmi.sendTransaction(app, { to, value: 5n });
    expect(await wagmi.waitForTransactionReceipt(app, { hash })).toMatchObject({ status: "success" });
    expect([await balanceOf(to), await balanceOf(account)]).toEqual([5n, parseEther("10") - 5n]);

    await world.dollar.mint(account);
    const token = { address: world.dollar.token, abi: erc20Abi };
    // The second would revert before the first has landed.
    await Promise.all([
      wagmi.writeContract(app, { ...token, functionName: "approve", args: [account, 7n] }),
      wagmi.writeContract(app, { ...token, functionName: "transferFrom", args: [account, to, 7n] }),
    ]);
    expect(await world.dollar.balanceOf(to)).toBe(7n);
    const tooMuch = wagmi.writeContract(app, { ...token, functionName: "transfer", args: [to, minted] });
    await expect(tooMuch).rejects.toThrow(/revert/i);
    await expect(wagmi.sendTransaction(app, { to, nonce: 0 })).rejects.toThrow("takes no nonce");
  });

  test("an app that repeats a transaction after a lost answer does not pay twice", async () => {
    const { app } = await connectUser();
    const payment = { to: randomAddress(), value: 4n };
    const restore = loseAnswers("wallet_sendPreparedCalls");
    const error = await wagmi.sendTransaction(app, payment).catch((error) => error);
    restore();
    const { code, id } = error.walk((cause) => cause instanceof sdk.ProviderRpcError).data;
    expect(code).toBe("SEND_UNCONFIRMED");

    const hash = await wagmi.sendTransaction(app, payment);
    expect(await balanceOf(payment.to)).toBe(4n);
    expect(await wagmi.getCallsStatus(app, { id })).toMatchObject({ receipts: [{ transactionHash: hash }] });
    await wagmi.sendTransaction(app, payment);
    expect(await balanceOf(payment.to)).toBe(8n);
  });

  test("SIG-5: signs messages and typed data before and after deployment", async () => {
    const { app, account: address } = await connectUser();
    for (const isDeployed of [false, true]) {
      if (isDeployed) await wagmi.sendTransaction(app, { to: randomAddress() });
      const signature = await wagmi.signMessage(app, { message: "Grüße" });
      expect(isErc6492Signature(signature)).toBe(!isDeployed);
      expect(await wagmi.verifyMessage(app, { address, message: "Grüße", signature })).toBe(true);
      expect(await wagmi.verifyMessage(app, { address, message: "Other", signature })).toBe(false);
      const signed = await wagmi.signTypedData(app, order);
      expect(await wagmi.verifyTypedData(app, { address, ...order, signature: signed })).toBe(true);
    }
  });

  test("sends an atomic batch under the app's id, and finds it after a reload", async () => {
    const { app, device } = await connectUser();
    expect(await wagmi.getCapabilities(app)).toEqual({
      31337: { atomic: { status: "supported" }, paymasterService: { supported: true } },
    });
    const calls = [1n, 2n].map((value) => ({ to: randomAddress(), value }));
    const resume = await world.pauseBundling();
    expect(await wagmi.sendCalls(app, { calls, id: "order 1", forceAtomic: true })).toEqual({ id: "order 1" });
    expect(await wagmi.getCallsStatus(app, { id: "order 1" })).toMatchObject({ status: "pending" });
    await resume();

    const reloaded = openApp(device).app;
    await wagmi.reconnect(reloaded);
    expect(await wagmi.waitForCallsStatus(reloaded, { id: "order 1", pollingInterval: 100 })).toMatchObject({
      status: "success",
      atomic: true,
      chainId: 31337,
      receipts: [{ status: "success" }],
    });
    await expect(wagmi.sendCalls(reloaded, { calls, id: "order 1" })).rejects.toMatchObject({ cause: { code: 5720 } });
    expect(await Promise.all(calls.map(({ to }) => balanceOf(to)))).toEqual([1n, 2n]);
    const sent = await wagmi.sendCalls(reloaded, { calls });
    expect(await wagmi.waitForCallsStatus(reloaded, { ...sent, pollingInterval: 100 })).toMatchObject({
      statusCode: 200,
    });
  });

  test("follows the login, stays on its chain, and signs out when it disconnects", async () => {
    const page = openApp();
    const { app, config, connector, device } = page;
    expect(await wagmi.reconnect(app)).toEqual([]);
    await expect(wagmi.connect(app, { connector })).rejects.toMatchObject({ code: 4100 });
    const changes: Address[][] = [];
    ((await connector.getProvider()) as sdk.WalletProvider).on("accountsChanged", (accounts) => changes.push(accounts));

    const { account } = await world.signIn(page);
    await until(() => expect(wagmi.getConnection(app)).toMatchObject({ status: "connected", address: account }));
    expect(await wagmi.switchChain(app, { chainId: 31337 })).toMatchObject({ id: 31337 });
    await expect(wagmi.switchChain(app, { chainId: mainnet.id })).rejects.toMatchObject({ code: 4902 });
    const other = randomAddress();
    await config.signer.setAccount({ chainId: 31337, address: other });
    await until(() => expect(wagmi.getConnection(app)).toMatchObject({ address: other, chainId: 31337 }));

    await wagmi.disconnect(app);
    expect([wagmi.getConnection(app).status, config.getState().user]).toEqual(["disconnected", null]);
    expect(changes).toEqual([[account], [other], []]);
    expect(await wagmi.reconnect(openApp(device).app)).toEqual([]);

    await world.signIn(page);
    await until(() => expect(wagmi.getConnection(app).status).toBe("connected"));
    await config.logout();
    expect(wagmi.getConnection(app).status).toBe("disconnected");
  });

  test("touches neither storage nor the network until it is asked, as on a server", async () => {
    const [fetch, getItem] = [vi.fn(), vi.fn()];
    const device = world.newDevice();
    openApp({ ...device, fetch, storage: { ...device.storage, getItem } });
    await new Promise(setImmediate);
    expect([fetch.mock.calls, getItem.mock.calls]).toEqual([[], []]);
  });
});

describe("the provider", () => {
  async function open(config: Partial<sdk.MortiseProviderConfig> = {}) {
    const provider = sdk.createMortiseProvider({ ...world.settings, signer: randomKey(), ...config });
    const request = (method: string, ...params: unknown[]) => provider.request({ method, params } as never);
    const [account] = (await request("eth_accounts")) as [Address];
    return { provider, request, account };
  }
  const batch = (fields = {}) => ({
    version: "2.0.0",
    chainId: "0x7a69",
    atomicRequired: true,
    calls: [{ to: randomAddress() }],
    ...fields,
  });

  test("API-7: refuses with the codes of EIP-1193 and EIP-5792, and signs nothing", async () => {
    const signer = createPasskey();
    const prompts = vi.spyOn(signer, "sign");
    const { request, account } = await open({ signer });
    const stranger = randomAddress();
    const foreign = JSON.stringify({ ...order, domain: { chainId: "0x1" }, message: { price: "1", change: 1 } });
    const refusals: [number, string, ...unknown[]][] = [
      [4100, "wallet_sendCalls", batch({ from: stranger })],
      [4100, "wallet_getCapabilities", stranger],
      [4100, "personal_sign", "0x01", stranger],
      [4200, "eth_sign", account, "0x01"],
      [4200, "wallet_prepareCalls"],
      [4901, "eth_signTypedData_v4", account, foreign],
      [4901, "eth_sendTransaction", { to: stranger, chainId: "0x1" }],
      [4902, "wallet_switchEthereumChain", { chainId: "0x1" }],
      [5700, "wallet_sendCalls", batch({ capabilities: { flowControl: {} } })],
      [5700, "wallet_sendCalls", batch({ calls: [{ to: stranger, capabilities: { gas: {} } }] })],
      [5700, "wallet_sendCalls", batch({ capabilities: { paymasterService: { url: `${world.settings.url}/v20` } } })],
      [5710, "wallet_sendCalls", batch({ chainId: "0x1" })],
      [5730, "wallet_getCallsStatus", toHex(1, { size: 64 })],
      [5730, "wallet_showCallsStatus", "none"],
      [-32003, "eth_sendTransaction", { to: stranger, value: "0x1" }],
      [-32602, "wallet_sendCalls", batch({ chainId: "0x07a69" })],
      [-32602, "wallet_sendCalls", batch({ atomicRequired: undefined })],
      [-32602, "wallet_sendCalls", batch({ calls: [{ to: stranger, value: "10" }] })],
      [-32602, "eth_sendTransaction", { data: "0x00" }],
      [-32602, "eth_signTypedData_v4", account, "{"],
    ];
    for (const [code, method, ...params] of refusals) {
      await expect(request(method, ...params), `${code} for ${method}`).rejects.toMatchObject({ code });
    }
    expect(await request("wallet_getCapabilities", account, ["0x1"])).toEqual({});
    expect(prompts).not.toHaveBeenCalled();
    prompts.mockRejectedValue(new DOMException("Closed.", "NotAllowedError"));
    await expect(request("wallet_sendCalls", batch())).rejects.toMatchObject({ code: 4001 });
  });

  test("sponsors a passkey by the policy that the app names, and shows the status to listeners", async () => {
    const { provider, request } = await open({ signer: createPasskey(), policyId: undefined });
    const { url, apiKey, policyId } = world.settings;
    const capabilities = {
      paymasterService: { url: `${url}/v2/${apiKey}`, context: { policyId } },
      extra: { optional: true },
    };
    const { id } = (await request("wallet_sendCalls", batch({ capabilities }))) as { id: string };
    await until(async () => expect(await request("wallet_getCallsStatus", id)).toMatchObject({ status: 200 }));
    const listener = vi.fn();
    provider.on("message", listener);
    expect(await request("wallet_showCallsStatus", id)).toBeNull();
    provider.removeListener("message", listener);
    await request("wallet_showCallsStatus", id);
    expect(listener.mock.calls).toMatchObject([
      [{ type: "showCallsStatus", data: { id, receipts: [{ status: "0x1" }] } }],
    ]);
  });

  test("gives no hash for calls that revert inside a bundle that succeeds", async () => {
    const signer = randomKey();
    const { request, account } = await open({ signer });
    await fund(world.stack, account);
    vi.spyOn(signer, "signMessage").mockImplementationOnce(async (parameters) => {
      await world.stack.testClient.setBalance({ address: account, value: 0n });
      return signer.signMessage(parameters);
    });
    await expect(request("eth_sendTransaction", { to: randomAddress(), value: "0x1" })).rejects.toMatchObject({
      code: -32003,
      data: { code: "EXECUTION_REVERTED", transactionHash: expect.stringMatching(/^0x/) },
    });
  });

  test("does not call a transaction refused, or repeat it, when only its status is refused", async () => {
    const { request, account } = await open();
    await fund(world.stack, account);
    const realFetch = fetch;
    const refusal = vi
      .spyOn(globalThis, "fetch")
      .mockImplementation(async (url, init) =>
        String(init?.body).includes("wallet_getCallsStatus") ? new Response("", { status: 401 }) : realFetch(url, init),
      );
    onTestFinished(() => refusal.mockRestore());
    const payment = { to: randomAddress(), value: "0x4" };
    await expect(request("eth_sendTransaction", payment)).rejects.toMatchObject({
      code: -32603,
      data: { code: "CALLS_TIMEOUT" },
    });
    refusal.mockRestore();
    await request("eth_sendTransaction", payment);
    expect(await balanceOf(payment.to)).toBe(4n);
  });

  test("passes reads on with their revert data, and tells when the server comes and goes", async () => {
    const { provider, request } = await open();
    const events: unknown[] = [];
    provider.on("connect", (info) => events.push(info)).on("disconnect", ({ code }) => events.push(code));
    expect(await request("eth_blockNumber")).toMatch(/^0x/);
    const data = encodeFunctionData({ abi: erc20Abi, functionName: "transfer", args: [randomAddress(), 1n] });
    await expect(
      request("eth_call", { from: randomAddress(), to: world.dollar.token, data }, "latest"),
    ).rejects.toMatchObject({
      code: 3,
      data: expect.stringMatching(/^0xe450d38c/),
    });
    const outage = vi.spyOn(globalThis, "fetch").mockRejectedValue(new TypeError("fetch failed"));
    onTestFinished(() => outage.mockRestore());
    await expect(request("eth_blockNumber")).rejects.toMatchObject({ code: 4900 });
    outage.mockRestore();
    await request("eth_requestAccounts");
    expect(events).toEqual([{ chainId: "0x7a69" }, 1013, { chainId: "0x7a69" }]);
  });
});
