import { privateKeyToAccount } from "viem/accounts";
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { createMortiseSigner, LoginError, MfaRequiredError, type SignerStatus } from "../../../ts/sdk/login/index.js";
import { Browser, type LoginWorld, newEmail, startLogin } from "../login/world.js";
import { enrol, hash, scan } from "./users.js";

let world: LoginWorld;

beforeAll(async () => {
  world = await startLogin();
});

afterAll(async () => {
  vi.useRealTimers();
  await world?.stop();
});

function openTab(browser = new Browser(world.url)) {
  const signer = createMortiseSigner({ url: `${world.url}/`, fetch: browser.fetch, pollingInterval: 25 });
  const seen: SignerStatus[] = [];
  signer.subscribe(({ status }) => seen.at(-1) !== status && seen.push(status));
  onTestFinished(() => signer.disconnect());
  const reaches = (status: SignerStatus) => expect.poll(() => seen.at(-1), { timeout: 30_000 }).toBe(status);
  return { signer, browser, seen, reaches };
}

test("a login by code survives a typo, and ends both calls", async () => {
  const { signer, seen } = openTab();
  const email = newEmail();
  expect(() => signer.toViemAccount()).toThrow("Sign in first.");
  const login = signer.authenticate({ type: "email", email: ` ${email.toUpperCase()}` });
  const otpCode = await world.readCode(email);
  const typo = signer.authenticate({ type: "otp", otpCode: otpCode === "000000" ? "000001" : "000000" });
  await expect(typo).rejects.toBeInstanceOf(LoginError);
  expect(signer.getState()).toMatchObject({ status: "AWAITING_EMAIL_AUTH", error: { code: "INVALID_CODE" } });

  const user = await signer.authenticate({ type: "otp", otpCode });
  expect(await login).toEqual(user);
  expect(signer.getState()).toEqual({ status: "CONNECTED", user, email, multiFactors: [], error: undefined });
  expect(seen).toEqual(["DISCONNECTED", "AWAITING_EMAIL_AUTH", "CONNECTED"]);
  // React compares states by identity.
  const before = signer.getState();
  expect(await signer.refresh()).toBe(before);
});

test("three steps that nobody awaits finish a login with a second factor", async () => {
  const { email, factor, user } = await enrol(world);
  const { signer, seen } = openTab();
  signer.authenticate({ type: "email", emailMode: "otp", email });
  signer.authenticate({ type: "otp", otpCode: await world.readCode(email) });
  expect(await signer.validateMultiFactors({ multiFactorCode: factor.code() })).toEqual(user);
  expect(seen.slice(1)).toEqual(["AWAITING_EMAIL_AUTH", "AWAITING_MFA_AUTH", "CONNECTED"]);
});

test("a code's call throws MfaRequiredError, and may be repeated with the factor", async () => {
  const { email, factor, user } = await enrol(world);
  const { signer } = openTab();
  const entry = { type: "otp", email, otpCode: await world.mailCode(email) } as const;
  await expect(signer.authenticate(entry)).rejects.toBeInstanceOf(MfaRequiredError);
  await expect(signer.getAuthDetails()).rejects.toBeInstanceOf(MfaRequiredError);
  const wrong = signer.authenticate({ ...entry, multiFactors: [{ multiFactorCode: factor.wrongCode() }] });
  await expect(wrong).rejects.toMatchObject({ code: "INVALID_MFA_CODE" });
  expect(await signer.authenticate({ ...entry, multiFactors: [{ multiFactorCode: factor.code() }] })).toEqual(user);
});

test("OTP-2: a link's call learns of the factor only after the link, and finishes without a second mail", async () => {
  const { email, factor, user } = await enrol(world);
  const { signer, browser, reaches } = openTab();
  const request = { type: "email", emailMode: "magicLink", email } as const;
  const refusal = signer.authenticate(request).catch((error) => error);
  await reaches("AWAITING_EMAIL_AUTH");
  expect((await signer.refresh()).multiFactors).toEqual([]);
  await browser.submit(await world.readLink(email));

  const error = await refusal;
  expect(error).toBeInstanceOf(MfaRequiredError);
  const multiFactors = [{ multiFactorId: error.multiFactors[0].multiFactorId, multiFactorCode: factor.code() }];
  expect(await signer.authenticate({ ...request, multiFactors })).toEqual(user);
  expect(world.inbox.unread).toEqual([]);
});

test("a tab follows a login that another tab finishes", async () => {
  const { email, backupCodes } = await enrol(world);
  const { signer, browser, reaches } = openTab();
  await signer.sendEmail({ email, emailMode: "magicLink" });
  await browser.submit(await world.readLink(email));
  await reaches("AWAITING_MFA_AUTH");
  await openTab(browser).signer.validateMultiFactors({ multiFactorCode: backupCodes[0] });
  await reaches("CONNECTED");
});

test("an earlier session is not taken for a new login, and a cancelled login rejects", async () => {
  const { signer, reaches } = openTab(await world.signIn());
  await expect(signer.authenticate({ type: "email", email: "nobody" })).rejects.toThrow("email");
  expect(signer.getState().status).toBe("CONNECTED");
  const email = newEmail();
  const login = signer.authenticate({ type: "email", email });
  await reaches("AWAITING_EMAIL_AUTH");
  await world.readCode(email);
  expect((await signer.refresh()).status).toBe("AWAITING_EMAIL_AUTH");
  await signer.disconnect();
  await expect(login).rejects.toMatchObject({ code: "LOGIN_CANCELLED" });
});

test("factors are added, listed and removed", async () => {
  const { signer } = openTab(await world.signIn());
  const [{ multiFactorId, multiFactorTotpUrl }] = (await signer.addMFA({ multiFactorType: "totp" })).multiFactors;
  const verified = await signer.verifyMfa({ multiFactorId, multiFactorCode: scan(multiFactorTotpUrl).code() });
  expect((await signer.createBackupCodes()).backupCodes).toHaveLength(10);
  expect(await signer.getMfaFactors()).toEqual({ multiFactors: verified.multiFactors, backupCodesLeft: 10 });
  expect(await signer.removeMfa({ multiFactorIds: [multiFactorId] })).toEqual({ multiFactors: [] });
});

test("the viem account signs all that the exported key signs, byte for byte", async () => {
  const { signer } = openTab(await world.signIn());
  const { address } = await signer.getAuthDetails();
  const accounts = [signer.toViemAccount(), privateKeyToAccount(await signer.exportPrivateKey())];
  const [remote, local] = await Promise.all(
    accounts.map(async (account) => [
      account.address,
      await account.sign({ hash }),
      await account.signMessage({ message: "héllo" }),
      await account.signTypedData({
        domain: { chainId: 1 },
        types: { Note: [{ name: "amount", type: "uint256" }] },
        primaryType: "Note",
        message: { amount: 1n },
      }),
      await account.signTransaction({ chainId: 1, to: address, maxFeePerGas: 2n }),
      await account.signTransaction({ chainId: 1, to: address, gasPrice: 2n }),
      await account.signAuthorization({ chainId: 1, nonce: 3, contractAddress: address }),
    ]),
  );
  expect(remote).toEqual(local);
  expect((await signer.setAccount({ chainId: 1, address })).accounts).toEqual({ 1: address });
});

test("an account never signs with the key of whoever signed in next, and the state notices", async () => {
  const { signer, browser } = openTab(await world.signIn());
  await signer.refresh();
  const account = signer.toViemAccount();
  const email = newEmail();
  await world.signIn(email, browser);
  await expect(account.sign({ hash })).rejects.toMatchObject({ code: "SIGNER_CHANGED" });
  expect(signer.getState().email).toBe(email);
  await browser.call("/auth/logout", {});
  await expect(account.sign({ hash })).rejects.toMatchObject({ code: "NOT_SIGNED_IN" });
  expect(signer.getState().status).toBe("DISCONNECTED");
});

test("bad arguments and an absent server are named", async () => {
  expect(() => createMortiseSigner({ url: `${world.url}/v2/key` })).toThrow("without /v2");
  const { signer } = openTab();
  await expect(signer.authenticate({ type: "otp", otpCode: "123456" })).rejects.toThrow("`email` is needed");
  await expect(signer.authenticate({ type: "sms" } as never)).rejects.toThrow("`type` must be");
  const provider = signer.authenticate({ type: "oauth", authProviderId: "any", mode: "popup" });
  await expect(provider).rejects.toMatchObject({ code: "NO_BROWSER" });

  const fetch = vi.fn(() => Promise.reject(new Error("offline")));
  const offline = createMortiseSigner({ url: world.url, fetch });
  expect(fetch).not.toHaveBeenCalled();
  expect(await offline.refresh()).toMatchObject({ status: "DISCONNECTED", error: { code: "UNREACHABLE" } });
});
