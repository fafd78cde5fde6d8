import "./dom.js";
import { cleanup, render, renderHook } from "@testing-library/react";
import { eq } from "drizzle-orm";
import { URI } from "otpauth";
import { useEffect, useState } from "react";
import { hydrateRoot } from "react-dom/client";
import { renderToString } from "react-dom/server";
import { type Address, encodeFunctionData, erc20Abi, type Hex, isErc6492Signature, parseEther } from "viem";
import { privateKeyToAddress } from "viem/accounts";
import { afterAll, afterEach, beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import * as mortise from "../../ts/react/index.js";
import { encodeTransferOwnership } from "../../ts/sdk/index.js";
import { loginSessions } from "../../ts/server/login/tables.js";
import { balance as minted } from "../server/gasToken.js";
import { newEmail } from "../server/login/world.js";
import { createFundedAccount, fund, randomAddress, send } from "../support/accounts.js";
import { installAuthenticator } from "./authenticator.js";
import { loseAnswers, startWorld, until, type World } from "./world.js";

let world: World;

beforeAll(async () => {
  world = await startWorld();
});
afterAll(() => world?.stop());
afterEach(() => {
  cleanup();
  vi.restoreAllMocks();
  vi.unstubAllGlobals();
});

function useApp() {
  return {
    auth: mortise.useAuthenticate(),
    validate: mortise.useValidateMultiFactors(),
    status: mortise.useSignerStatus(),
    user: mortise.useUser(),
    logout: mortise.useLogout(),
    mfa: mortise.useMFA(),
    exportKey: mortise.useExportKey(),
    replace: mortise.useReplaceWithPasskey(),
    account: mortise.useAccount(),
    switchAccount: mortise.useSwitchAccount(),
    known: mortise.useKnownAccounts(),
    send: mortise.useSendCalls(),
    calls: mortise.usePendingCalls(),
    sign: mortise.useSignMessage(),
    run: mortise.useCallsMutation((calls: mortise.CallsParameters) => calls),
    balances: mortise.useBalances(),
  };
}

const balanceOf = (address: Address) => world.stack.publicClient.getBalance({ address });
const payment = (value = 1n) => ({ to: randomAddress(), value });
const transfer = (to: Address, amount: bigint) => ({
  to: world.dollar.token,
  data: encodeFunctionData({ abi: erc20Abi, functionName: "transfer", args: [to, amount] }),
});

/** A signed-in user whose account has ten ether and is not deployed. */
async function openFunded<hooks>(useHooks: () => hooks) {
  const tab = world.open(useHooks);
  const user = await world.signIn(tab);
  await fund(world.stack, user.account);
  await until(() => expect(tab.queryClient.isFetching()).toBe(0));
  return { tab, ...user };
}

describe("rendering", () => {
  function Page() {
    const { status, user, account, calls, known, balances } = useApp();
    const [note] = mortise.useStored("note", "none");
    const { client } = mortise.useSmartAccountClient({});
    const wallet = mortise.useSmartWalletClient();
    const seen = [status.status, user?.email, account.address, note, known.length, calls.pending.length];
    return <p>{[...seen, balances.data?.length, client?.getAddress(), wallet?.account].join("|")}</p>;
  }

  test("a server renders nobody and touches nothing, and the browser hydrates that without a mismatch", async () => {
    const tab = world.open(() => mortise.useStored("note", "none"));
    const { email, account } = await world.signIn(tab);
    tab.now[1]("kept");
    tab.close();
    const page = (config: mortise.MortiseConfig) => (
      <mortise.MortiseProvider config={config}>
        <Page />
      </mortise.MortiseProvider>
    );

    const touched = vi.fn();
    vi.stubGlobal("window", undefined);
    vi.stubGlobal("fetch", touched);
    const storage = { getItem: touched, setItem: touched, removeItem: touched };
    const html = renderToString(page(mortise.createConfig({ ...world.settings, storage })));
    // Even a config that holds a user gives that user to no request.
    expect(renderToString(page(tab.config))).toBe(html);
    vi.unstubAllGlobals();
    expect(html).toBe("<p>INITIALIZING|||none|0|0|||</p>");
    expect(touched).not.toHaveBeenCalled();

    const container = Object.assign(document.createElement("div"), { innerHTML: html });
    const onRecoverableError = vi.fn();
    const root = hydrateRoot(container, page(tab.config), { onRecoverableError });
    onTestFinished(() => root.unmount());
    await until(() =>
      expect(container.textContent).toBe(`CONNECTED|${email}|${account}|kept|1|0|1|${account}|${account}`),
    );
    expect(onRecoverableError).not.toHaveBeenCalled();
  });

  test("a mistake in the set-up is named", () => {
    const create = (change: object) => () => mortise.createConfig({ ...world.settings, ...change });
    expect(create({ url: `${world.settings.url}/v2/key` })).toThrow("`url`");
    expect(create({ apiKey: undefined })).toThrow("`apiKey`");
    expect(create({ chain: { id: 1 } })).toThrow("`chain`");
    expect(() => renderHook(mortise.useUser)).toThrow("MortiseProvider");
  });
});

describe("login", () => {
  test("an authenticator is set up, demanded at the next login, listed and removed", async () => {
    const tab = world.open(useApp);
    const email = newEmail();
    await until(() => expect(tab.now.status.isDisconnected).toBe(true));
    expect(tab.now.mfa.isReady).toBe(false);
    tab.now.auth.authenticate({ type: "email", emailMode: "otp", email });
    await until(() => expect(tab.now.status).toMatchObject({ status: "AWAITING_EMAIL_AUTH", email }));
    const user = await tab.now.auth.authenticateAsync({ type: "otp", otpCode: await world.server.readCode(email) });
    expect(user).toMatchObject({ type: "login", email });
    await until(() => expect(tab.now.mfa.isReady).toBe(true));

    const { multiFactorId, multiFactorTotpUrl } = await tab.now.mfa.addMFA.mutateAsync({ multiFactorType: "totp" });
    const multiFactorCode = URI.parse(multiFactorTotpUrl).generate();
    const { backupCodes = [] } = await tab.now.mfa.verifyMFA.mutateAsync({ multiFactorId, multiFactorCode });
    await tab.now.logout.logoutAsync();
    await until(() => expect(tab.now.mfa.verifyMFA.data).toBeUndefined());

    await expect(world.signIn(tab, email)).rejects.toBeInstanceOf(mortise.MfaRequiredError);
    await until(() =>
      expect(tab.now.status).toMatchObject({ status: "AWAITING_MFA_AUTH", multiFactors: [{ multiFactorId }] }),
    );
    expect(tab.now.user).toBeNull();
    await expect(tab.now.sign.signMessageAsync({ message: "early" })).rejects.toMatchObject({ code: "NOT_SIGNED_IN" });
    await tab.now.validate.mutateAsync({ multiFactorCode: backupCodes[0] as string });

    let loads = 0;
    function Factors() {
      const { getMFAFactors, removeMFA } = mortise.useMFA();
      const left = mortise.useMfaFactors().data?.backupCodesLeft;
      const [ids, setIds] = useState<string[]>([]);
      useEffect(() => {
        loads++;
        getMFAFactors.mutate(undefined, {
          onSuccess: (result) => setIds(result.multiFactors.map((each) => each.multiFactorId)),
        });
      }, [getMFAFactors]);
      if (getMFAFactors.isPending) return <p>Loading</p>;
      return (
        <button type="button" onClick={() => removeMFA.mutate({ multiFactorIds: ids })}>
          {`${ids} ${left}`}
        </button>
      );
    }
    const page = render(<Factors />, { wrapper: tab.wrapper });
    (await page.findByText(`${multiFactorId} ${backupCodes.length - 1}`)).click();
    await page.findByText(`${multiFactorId} 0`);
    expect(loads).toBeLessThanOrEqual(2);
    expect((await tab.now.mfa.getMFAFactors.mutateAsync()).multiFactors).toEqual([]);
  });

  test("a logout leaves the next user nothing of the last", async () => {
    const { tab, account, email } = await openFunded(useApp);
    const { user, owner } = tab.config.getState();
    const wallet = tab.config.getWalletClient();
    const key = await tab.now.exportKey.mutateAsync();
    expect(privateKeyToAddress(key)).toBe(user?.address);
    await tab.now.sign.signMessageAsync({ message: "mine" });
    await until(() => expect(tab.now.balances.data?.[0]?.balance).toBe(parseEther("10")));
    await until(() => expect([tab.now.exportKey.data, tab.now.sign.signedMessage]).not.toContain(undefined));

    await tab.now.logout.logoutAsync();
    await until(() => {
      const { user, account, balances, exportKey, sign } = tab.now;
      expect(user).toBeNull();
      expect([account.address, balances.data, exportKey.data, sign.signedMessage].filter(Boolean)).toEqual([]);
      expect(
        tab.queryClient
          .getMutationCache()
          .getAll()
          .map(({ state }) => state.data),
      ).not.toContain(key);
    });
    expect(
      tab.queryClient
        .getQueryCache()
        .getAll()
        .filter(({ queryKey }) => queryKey.includes(account)),
    ).toEqual([]);
    expect(tab.now.known).toEqual([{ address: account, label: email }]);

    await world.signIn(tab);
    await until(() => expect(tab.now.balances.data?.[0]?.balance).toBe(0n));
    await expect(wallet.sendCalls({ calls: [payment()] })).rejects.toBeInstanceOf(mortise.NotSignedInError);
    await expect(owner?.signMessage({ message: "theirs" })).rejects.toMatchObject({ code: "SIGNER_CHANGED" });
  });

  test("another tab follows a login and a logout", async () => {
    const first = world.open(useApp);
    const second = world.open(useApp, first.device);
    await until(() => expect(second.now.status.isDisconnected).toBe(true));
    const { account } = await world.signIn(first);
    await until(() => expect(second.now.account.address).toBe(account));
    await second.now.logout.logoutAsync();
    await until(() => expect(first.now.user).toBeNull());
  });

  test.each(["a signature", "the window's focus"])("%s brings out that the session has expired", async (event) => {
    const { tab } = await openFunded(useApp);
    const isOwn = eq(loginSessions.userId, tab.config.getState().user?.userId as string);
    await world.server.connection.db
      .update(loginSessions)
      .set({ expiresAt: new Date(0) })
      .where(isOwn);
    if (event === "a signature") {
      await expect(tab.now.send.sendCallsAsync({ calls: [payment()] })).rejects.toMatchObject({
        code: "NOT_SIGNED_IN",
      });
    } else {
      window.dispatchEvent(new window.Event("focus"));
    }
    await until(() => expect(tab.now).toMatchObject({ user: null, status: { isDisconnected: true } }));
  });

  test("a logout that the server does not hear fails, and an outage at load is got over", async () => {
    const device = world.newDevice();
    let isDown = false;
    const flaky = {
      ...device,
      fetch: ((...args) => (isDown ? Promise.reject(new Error("Down")) : device.fetch(...args))) as typeof fetch,
    };
    const tab = world.open(useApp, flaky);
    const { account } = await world.signIn(tab);
    isDown = true;
    await expect(tab.now.logout.logoutAsync()).rejects.toMatchObject({ code: "UNREACHABLE" });
    expect(tab.config.getState().account).toBe(account);

    tab.close();
    const reloaded = world.open(() => ({ ...useApp(), methods: { ...mortise.useLoginMethods() } }), flaky);
    await until(() =>
      expect([reloaded.now.status.error, reloaded.now.methods.error]).toMatchObject([
        { code: "UNREACHABLE" },
        { code: "UNREACHABLE" },
      ]),
    );
    isDown = false;
    await until(() =>
      expect(reloaded.now).toMatchObject({ account: { address: account }, methods: { data: { email: true } } }),
    );
  });

  test("an account that was handed over can be opened, and one that was not cannot", async () => {
    const { tab, account: own } = await openFunded(useApp);
    const other = await createFundedAccount(world.stack, { entryPointVersion: "0.8" });
    const { address } = other;
    await expect(tab.now.switchAccount.mutateAsync({ address })).rejects.toBeInstanceOf(mortise.NotOwnerError);
    const data = encodeTransferOwnership(tab.now.user?.address as Address);
    await send(world.stack, {
      account: other,
      calls: [{ to: address, data }],
      maxFeePerGas: 10n ** 11n,
      maxPriorityFeePerGas: 10n ** 9n,
    });
    await tab.now.switchAccount.mutateAsync({ address });

    const reloaded = world.open(useApp, tab.device);
    await until(() => expect(reloaded.now.account).toMatchObject({ address, ownAddress: own, isOwner: true }));
    const signature = await reloaded.now.sign.signMessageAsync({ message: "recovered" });
    expect(await world.stack.publicClient.verifyMessage({ address, message: "recovered", signature })).toBe(true);
    await reloaded.now.switchAccount.mutateAsync({ address: null });
    await until(() => expect(tab.now.account.address).toBe(own));
  });
});

describe("passkeys", () => {
  test("a reload keeps the user, and prompts only to sign", async () => {
    const authenticator = installAuthenticator();
    const first = world.open(useApp);
    await first.now.auth.authenticateAsync({ type: "passkey", createNew: true, username: "Ada" });
    const address = first.config.getWalletClient().account;
    first.close();

    const tab = world.open(() => ({ ...useApp(), ...mortise.useSmartAccountClient({}) }), first.device);
    await until(() => expect(tab.now.account).toMatchObject({ address, isOwner: true, isDeployed: false }));
    await until(() => expect(tab.now.client?.getAddress()).toBe(address));
    expect(tab.now).toMatchObject({ user: { type: "passkey" }, mfa: { isReady: false }, known: [{ label: "Ada" }] });
    expect(authenticator.prompts).toBe(1);

    const signature = await tab.now.sign.signMessageAsync({ message: "hello" });
    expect(isErc6492Signature(signature)).toBe(true);
    expect(await world.stack.publicClient.verifyMessage({ address, message: "hello", signature })).toBe(true);
    await tab.now.run.mutateAsync({ calls: [payment(0n)] });
    expect(authenticator.prompts).toBe(3);
    await expect(tab.now.exportKey.mutateAsync()).rejects.toMatchObject({ code: "NO_LOGIN" });

    await tab.now.logout.logoutAsync();
    expect(await world.open(useApp, first.device).config.ready()).toMatchObject({ status: "DISCONNECTED" });
    await tab.now.auth.authenticateAsync({ type: "passkey" });
    await until(() => expect(tab.now.account).toMatchObject({ address, isDeployed: true }));
    expect(authenticator.prompts).toBe(4);
  });

  test("one takes the account over from the server's key", async () => {
    installAuthenticator();
    const { tab, account: address, email } = await openFunded(useApp);
    await tab.now.replace.mutateAsync();
    await until(() =>
      expect(tab.now).toMatchObject({ user: { type: "passkey" }, account: { address, isOwner: true } }),
    );
    await until(() => expect(tab.now.replace.isSuccess).toBe(true));
    const activity = world.open(() => mortise.useActivity(), tab.device);
    await until(() => expect(activity.now.data?.[0]?.kind).toBe("setup"));
    expect((await tab.config.signer.refresh()).status).toBe("DISCONNECTED");

    const elsewhere = world.open(useApp);
    await elsewhere.now.auth.authenticateAsync({ type: "passkey" });
    const call = payment(5n);
    await elsewhere.now.run.mutateAsync({ calls: [call] });
    expect(await balanceOf(call.to)).toBe(5n);

    const byEmail = world.open(useApp);
    await world.signIn(byEmail, email);
    await until(() => expect(byEmail.now.account).toMatchObject({ address, isOwner: false }));
    await expect(byEmail.now.sign.signMessageAsync({ message: "old" })).rejects.toMatchObject({ code: "NOT_OWNER" });
  });
});

describe("storage", () => {
  const useWithList = () => ({ ...useApp(), list: mortise.useStored<bigint[]>("list", []) });

  test("while it is blocked, the page works until a reload", async () => {
    installAuthenticator();
    const refuse = () => {
      throw new Error("Blocked");
    };
    const storage = { getItem: refuse, setItem: refuse, removeItem: refuse };
    const tab = world.open(useWithList, { ...world.newDevice(), storage });
    await tab.now.auth.authenticateAsync({ type: "passkey", createNew: true });
    tab.now.list[1]((list) => [...list, 1n]);
    await until(() => expect(tab.now).toMatchObject({ user: { type: "passkey" }, list: [[1n], expect.anything()] }));
    await tab.now.logout.logoutAsync();
    await until(() => expect(tab.now.user).toBeNull());
  });

  test("what is damaged reads as missing", async () => {
    const { tab, account } = await openFunded(useWithList);
    const offCurve = { credential: { id: "a", publicKey: `0x${"11".repeat(64)}` }, account };
    const texts = [
      "{",
      "null",
      '{"$bigint":"x"}',
      JSON.stringify(offCurve),
      '[null,7,{"sent":{},"replacements":[],"state":"pending"}]',
    ];
    tab.close();
    for (const text of texts) {
      for (const key of ["passkey", "passkeys", "accounts", `pending:${account}`])
        tab.device.items.set(`mortise:31337:${key}`, text);
      tab.device.items.set("mortise:31337:app:list", text.replace(/^\[.*/, "7"));
      const reloaded = world.open(useWithList, tab.device);
      const expected = { user: { type: "login" }, calls: { pending: [] }, known: [{ address: account }] };
      await until(() => expect(reloaded.now).toMatchObject(expected));
      expect(reloaded.now.list[0]).toEqual([]);
      reloaded.close();
    }
  });
});

describe("signing", () => {
  test("signatures verify, in ERC-6492's form before deployment and plainly after", async () => {
    const onSuccess = vi.fn();
    const { tab, account: address } = await openFunded(() => {
      const { client } = mortise.useSmartAccountClient({});
      return {
        client,
        message: mortise.useSignMessage({ client, onSuccess }),
        typed: mortise.useSignTypedData({ client }),
      };
    });
    const typedData = {
      domain: { name: "Shop", version: "1", chainId: 31337 },
      types: { Order: [{ name: "amount", type: "uint256" }] },
      primaryType: "Order",
      message: { amount: 5n },
    } as const;
    const client = await until(() => tab.now.client ?? expect.unreachable());
    const { publicClient, bundlerClient } = world.stack;

    for (const isWrapped of [true, false]) {
      onSuccess.mockClear();
      tab.now.message.signMessage({ message: "hello" });
      const signature: Hex = await until(() => onSuccess.mock.calls[0]?.[0] ?? expect.unreachable());
      await until(() =>
        expect(tab.now.message).toMatchObject({ signedMessage: signature, isSigningMessage: false, error: null }),
      );
      const typed = await tab.now.typed.signTypedDataAsync({ typedData });
      expect([signature, typed].map(isErc6492Signature)).toEqual([isWrapped, isWrapped]);
      expect(await publicClient.verifyMessage({ address, message: "hello", signature })).toBe(true);
      expect(await publicClient.verifyMessage({ address, message: "other", signature })).toBe(false);
      expect(await publicClient.verifyTypedData({ address, ...typedData, signature: typed })).toBe(true);
      if (!isWrapped) break;
      await bundlerClient.waitForUserOperationReceipt({ hash: await client.sendUserOperation({ calls: [payment()] }) });
    }
    // The policy paid for the gas.
    expect(await balanceOf(address)).toBe(parseEther("10") - 1n);
  });
});

describe("calls", () => {
  test("are prepared, sent and waited for", async () => {
    const { tab } = await openFunded(() => {
      const send = mortise.useSendPreparedCalls();
      const outcome = mortise.useWaitForCallsStatus({ id: send.sendPreparedCallsResult?.id });
      return { prepare: mortise.usePrepareCalls(), send, outcome: outcome.data, account: mortise.useAccount() };
    });
    const call = payment(7n);
    const prepared = await tab.now.prepare.prepareCallsAsync({ calls: [call] });
    expect(prepared.feePayment.sponsored).toBe(true);
    tab.now.send.sendPreparedCalls(prepared);
    await until(() => expect(tab.now).toMatchObject({ outcome: { status: "success" }, account: { isDeployed: true } }));
    expect(await balanceOf(call.to)).toBe(7n);
  });

  test("sent again while they are stuck, they are replaced and run once", async () => {
    const { tab } = await openFunded(() => {
      const { client } = mortise.useSmartAccountClient({});
      const walletClient = mortise.useSmartWalletClient({ account: client?.getAddress() });
      return { client, walletClient, ...mortise.useSendCalls({ client }) };
    });
    await until(() => expect(tab.now.client).toBeDefined());
    const resume = await world.pauseBundling();
    const to = randomAddress();
    const request = {
      capabilities: { paymasterService: { policyId: world.settings.policyId } },
      calls: [{ to, value: "0x03", data: "0x" }],
    } as const;
    const first = await tab.now.sendCallsAsync(request);
    expect((await tab.now.walletClient?.getCallsStatus(first.ids[0]))?.status).toBe(100);
    const { ids, nonce } = await tab.now.sendCallsAsync(request);
    expect([nonce, ids[0] === first.id]).toEqual([first.nonce, false]);
    resume();
    expect(await tab.now.walletClient?.waitForCallsStatus({ id: ids[0] })).toMatchObject({ status: "success" });
    expect(await balanceOf(to)).toBe(3n);

    // Once they have landed, the same calls are a new payment.
    await tab.now.walletClient?.waitForCallsStatus(await tab.now.sendCallsAsync(request));
    expect(await balanceOf(to)).toBe(6n);
  });

  test("two at once both land, even as the account's first", async () => {
    const { tab } = await openFunded(useApp);
    const calls = [payment(1n), payment(2n)];
    const resume = await world.pauseBundling();
    const wallet = tab.config.getWalletClient();
    const [sending, waiting] = [vi.spyOn(wallet, "sendCalls"), vi.spyOn(wallet, "waitForCallsStatus")];
    const both = Promise.all(calls.map((call) => tab.now.send.sendCallsAsync({ calls: [call] })));
    // The first stays in the pool until the second has been accepted, or has begun to wait for it.
    await until(() =>
      expect(waiting.mock.calls.length > 0 || sending.mock.settledResults[1]?.type === "fulfilled").toBe(true),
    );
    resume();
    await both;
    await until(async () => {
      await world.server.backend.jobs.run("advance-calls-31337");
      expect(await Promise.all(calls.map(({ to }) => balanceOf(to)))).toEqual([1n, 2n]);
    });
    await until(() => expect(tab.now.calls.pending).toEqual([]));
  });

  test("pending ones survive a reload, are one user's, and can be sped up or cancelled", async () => {
    const { tab: first } = await openFunded(useApp);
    await first.now.run.mutateAsync({ calls: [payment()] });
    const resume = await world.pauseBundling();
    const [hurried, dropped] = [payment(1n), payment(2n)];
    for (const call of [hurried, dropped]) await first.now.send.sendCallsAsync({ calls: [call] });
    first.close();

    const stranger = world.open(useApp, { ...world.newDevice(), storage: first.device.storage });
    await world.signIn(stranger);
    await until(() => expect(stranger.now).toMatchObject({ status: { isConnected: true }, calls: { pending: [] } }));
    stranger.close();

    const tab = world.open(useApp, first.device);
    await until(() => expect(tab.now.calls.pending.map(({ status }) => status?.statusCode)).toEqual([100, 100]));
    const [newer, older] = tab.now.calls.pending.map(({ sent }) => sent) as [mortise.SentCalls, mortise.SentCalls];
    await tab.now.calls.speedUp.mutateAsync(older);
    await tab.now.calls.cancel.mutateAsync(newer);
    await until(() => expect(tab.now.calls.pending.map(({ state }) => state)).toEqual(["cancelling", "pending"]));
    resume();
    await until(() => expect(tab.now.calls.pending).toMatchObject([{ sent: newer, state: "cancelled" }]));
    expect([await balanceOf(hurried.to), await balanceOf(dropped.to)]).toEqual([1n, 0n]);
    const activity = world.open(() => mortise.useActivity(), tab.device);
    await until(() => expect(activity.now.data?.filter(({ isEmpty }) => isEmpty)).toHaveLength(1));
    tab.now.calls.dismiss(newer);
    await until(() => expect(tab.now.calls.pending).toEqual([]));
  });

  test.each(["pending", "landed"])("a retry after a lost answer does not pay twice: %s", async (first) => {
    const { tab } = await openFunded(useApp);
    const resume = await world.pauseBundling();
    const restore = loseAnswers("wallet_sendPreparedCalls");
    const call = payment(4n);
    await expect(tab.now.send.sendCallsAsync({ calls: [call] })).rejects.toMatchObject({ code: "SEND_UNCONFIRMED" });
    restore();
    tab.close();
    if (first === "landed") {
      resume();
      await until(async () => expect(await balanceOf(call.to)).toBe(4n));
    }

    const reloaded = world.open(useApp, tab.device);
    await until(() => expect(reloaded.now.user).not.toBeNull());
    const sent = await reloaded.now.send.sendCallsAsync({ calls: [call] });
    resume();
    expect(await reloaded.config.getWalletClient().waitForCallsStatus(sent)).toMatchObject({ status: "success" });
    expect(await balanceOf(call.to)).toBe(4n);
    // The caller has had its answer, so this one is meant.
    await reloaded.now.run.mutateAsync({ calls: [call] });
    expect(await balanceOf(call.to)).toBe(8n);
  });

  test("a given client decides the policy, and one that is missing is not replaced by the open account", async () => {
    const policyId = await world.createPolicy();
    const { tab } = await openFunded(() => {
      const { client } = mortise.useSmartAccountClient({ policyId });
      const missing = { client: undefined };
      return {
        client,
        prepare: mortise.usePrepareCalls({ client }).prepareCallsAsync,
        send: mortise.useSendCalls({ client }).sendCallsAsync,
        sendEarly: mortise.useSendCalls(missing).sendCallsAsync,
        signEarly: mortise.useSignMessage(missing).signMessageAsync,
      };
    });
    await until(() => expect(tab.now.client).toBeDefined());
    const calls = [payment()];
    for (const act of [tab.now.prepare, tab.now.send]) {
      expect.soft((await act({ calls })).request.capabilities.paymasterService).toEqual({ policyId });
    }
    await expect(tab.now.signEarly({ message: "early" })).rejects.toThrow("`client`");
    await expect(tab.now.sendEarly({ calls })).rejects.toThrow("`client`");
  });

  test("API-6: an outcome that is not final is read again", async () => {
    const { tab } = await openFunded(() => {
      const send = mortise.useSendCalls();
      return { send, outcome: mortise.useWaitForCallsStatus({ id: send.sendCallsResult?.id }).data };
    });
    const resume = await world.pauseBundling();
    // The server gives up on calls that a bundler still holds.
    const realFetch = fetch;
    vi.stubGlobal("fetch", async (url: string, init: RequestInit) => {
      const response = await realFetch(url, init);
      if (!String(init?.body).includes("wallet_getCallsStatus")) return response;
      return Response.json({ result: { ...(await response.json()).result, status: 400 } });
    });
    tab.now.send.sendCalls({ calls: [payment()] });
    await until(() => expect(tab.now.outcome).toMatchObject({ status: "failure", final: false }));
    vi.unstubAllGlobals();
    resume();
    await until(() => expect(tab.now.outcome?.status).toBe("success"));
  });
});

describe("reads", () => {
  const useReads = () => {
    const tokens = [world.dollar.token];
    return { ...useApp(), balances: mortise.useBalances({ tokens }), activity: mortise.useActivity({ tokens }) };
  };
  const summarise = (items: mortise.ActivityItem[] = []) =>
    items.map(({ kind, token, amount, counterparty, status }) => [kind, token, amount, counterparty, status]);

  test("activity has the coin and tokens, sent and received, as they come and after a reload", async () => {
    const { stack, dollar, tokenPolicyId, settings } = world;
    const tab = world.open(useReads);
    const { account } = await world.signIn(tab);
    await until(() => expect(tab.now.activity.data).toEqual([]));
    const friend = await createFundedAccount(stack);
    const shop = randomAddress();

    const hash = await stack.walletClient.sendTransaction({ to: account, value: 100n });
    await stack.publicClient.waitForTransactionReceipt({ hash });
    // Back to the balance that it began with, so that the two ends of the range show no change.
    await tab.now.run.mutateAsync({ calls: [{ to: shop, value: 100n }] });
    await dollar.mint(account);
    const approve = encodeFunctionData({
      abi: erc20Abi,
      functionName: "approve",
      args: [settings.tokenPaymaster, minted],
    });
    await tab.now.run.mutateAsync({ calls: [{ to: dollar.token, data: approve }] });
    const erc20 = { tokenAddress: dollar.token, maxTokenAmount: minted / 2n };
    await tab.now.run.mutateAsync({
      calls: [transfer(shop, 9n)],
      capabilities: { paymasterService: { policyId: tokenPolicyId, erc20 } },
    });
    await send(stack, { account: friend, calls: [{ to: account, value: 30n }, transfer(account, 0n)] });

    // It is valid when it is sent, and the money is gone by the time that it runs.
    const resume = await world.pauseBundling();
    const failing = tab.now.run.mutateAsync({ calls: [{ to: shop, value: 30n }] });
    await until(() => expect(tab.now.calls.pending).toHaveLength(1));
    await stack.testClient.mine({ blocks: 1 });
    await stack.testClient.setBalance({ address: account, value: 20n });
    await stack.testClient.mine({ blocks: 1 });
    resume();
    await expect(failing).rejects.toMatchObject({ code: "EXECUTION_REVERTED" });

    const expected = [
      ["sent", undefined, 30n, shop, "failure"],
      ["sent", undefined, 10n, undefined, "success"],
      ["received", undefined, 30n, friend.address, "success"],
      ["sent", dollar.token, 9n, shop, "success"],
      ["call", undefined, undefined, dollar.token, "success"],
      ["received", dollar.token, minted, `0x${"0".repeat(40)}`, "success"],
      ["sent", undefined, 100n, shop, "success"],
      ["received", undefined, 100n, stack.walletClient.account.address, "success"],
    ];
    const reloaded = world.open(useReads, tab.device);
    for (const each of [tab, reloaded]) await until(() => expect(summarise(each.now.activity.data)).toEqual(expected));
    const items = reloaded.now.activity.data ?? [];
    const left = await dollar.balanceOf(account);
    expect(items[3]?.fee).toEqual({ token: dollar.token, amount: minted - 9n - left });
    expect(items.at(-1)?.transactionHash).toBe(hash);
    expect(new Set(items.map(({ id }) => id)).size).toBe(items.length);
    await until(() =>
      expect(tab.now.balances.data).toMatchObject([
        { symbol: "ETH", decimals: 18, balance: 20n },
        { token: dollar.token, symbol: "GAS", balance: left },
      ]),
    );
  });

  test("activity copes with a node that limits its logs and prunes its state, and with a reorganisation", async () => {
    const { stack, dollar } = world;
    const first = world.open(() => undefined);
    const { account } = await world.signIn(first);
    await dollar.mint(account);
    await stack.testClient.mine({ blocks: 600 });
    const snapshot = await stack.testClient.snapshot();
    await stack.publicClient.waitForTransactionReceipt({
      hash: await stack.walletClient.sendTransaction({ to: account, value: 5n }),
    });
    const oldest = (await stack.publicClient.getBlockNumber({ cacheTime: 0 })) - 128n;

    const refused = new Set<string>();
    const { request } = stack.publicClient;
    type Entry = { id: number; method: string; params: [{ fromBlock: Hex; toBlock: Hex }, string] };
    async function answer({ id, method, params }: Entry) {
      const isWide = method === "eth_getLogs" && BigInt(params[0].toBlock) - BigInt(params[0].fromBlock) >= 500n;
      const isOld = method === "eth_getBalance" && params[1] !== "latest" && BigInt(params[1]) < oldest;
      if (!isWide && !isOld) return { id, result: await request({ method, params } as never) };
      refused.add(method);
      return { id, error: { code: -32000, message: "Not on this plan." } };
    }
    const realFetch = fetch;
    vi.stubGlobal("fetch", async (url: string, init: RequestInit) =>
      String(url).includes("/v2/")
        ? Response.json(await Promise.all(JSON.parse(String(init.body)).map(answer)))
        : realFetch(url, init),
    );
    const tab = world.open(() => mortise.useActivity({ tokens: [dollar.token] }).data, first.device);
    await until(() => expect(tab.now?.map(({ amount }) => amount)).toEqual([5n, minted]));
    expect(refused.size).toBe(2);

    await stack.testClient.revert({ id: snapshot });
    await stack.testClient.mine({ blocks: 3 });
    await until(() => expect(tab.now?.map(({ amount }) => amount)).toEqual([minted]));
  });

  test("a token is read, and what is no token is named", async () => {
    const other = randomAddress();
    const tab = world.open(() => [mortise.useToken(world.dollar.token).data, mortise.useToken(other).error] as const);
    await until(() => {
      expect(tab.now[0]).toEqual({ symbol: "GAS", decimals: 18 });
      expect(tab.now[1]?.message).toContain(`${other} is not a token`);
    });
  });

  // Last, since it moves the clock past what the paymaster's approvals allow for.
  test("the time is the chain's, and runs while no block is made", async () => {
    const tab = world.open(mortise.useChainTime);
    const before = await until(() => tab.now ?? expect.unreachable());
    await world.stack.testClient.increaseTime({ seconds: 86_400 });
    await world.stack.testClient.mine({ blocks: 1 });
    const { timestamp } = await world.stack.publicClient.getBlock();
    await until(() => expect(tab.now).toBeGreaterThan(Number(timestamp)));
    expect(tab.now).toBeGreaterThanOrEqual(before + 86_400 - 2);
  });
});
