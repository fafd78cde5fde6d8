import { Secret, TOTP } from "otpauth";
import type { Page } from "playwright-core";
import { type Address, createPublicClient, erc20Abi, type Hex, http, parseEther, parseUnits } from "viem";
import { generatePrivateKey, privateKeyToAddress } from "viem/accounts";
import { afterAll, afterEach, beforeAll, describe, expect, it, vi } from "vitest";
import { isOwnerOf } from "../../ts/sdk/index.js";
import { chainVariables } from "../server/backend.js";
import { client, type OidcProvider, startProvider } from "../server/login/provider.js";
import { type LoginWorld, startLogin } from "../server/login/world.js";
import {
  expectAccessible,
  type OpenWallet,
  openWallet,
  phone,
  postDev,
  readMail,
  screenshot,
  stack,
} from "./harness.js";
import {
  advanceTime,
  button,
  goTo,
  heading,
  newEmail,
  readAddress,
  signInByEmail,
  signOut,
  signUpByPasskey,
  useFaucet,
} from "./steps.js";

vi.setConfig({ testTimeout: 240_000 });

const chain = createPublicClient({ transport: http(stack.rpcUrl), cacheTime: 0 });
const dollars = (amount: string) => parseUnits(amount, 6);
const newAddress = () => privateKeyToAddress(generatePrivateKey());
const etherOf = (address: Address) => chain.getBalance({ address });
const dollarsOf = (address: Address) =>
  chain.readContract({ address: stack.tokens.dollar, abi: erc20Abi, functionName: "balanceOf", args: [address] });

const see = (page: Page, text: string | RegExp) => page.getByText(text).first().waitFor();

/** Holds a screen to axe and to the window's width, and keeps a picture of it. */
async function inspect(page: Page, name: string) {
  await expectAccessible(page);
  expect(await page.evaluate(() => document.documentElement.scrollWidth - window.innerWidth)).toBeLessThanOrEqual(0);
  await screenshot(page, `account-${name}`);
}

async function fillPayment(page: Page, { to, amount, currency }: { to: string; amount: string; currency: string }) {
  await goTo(page, "/");
  await heading(page, "Home").waitFor();
  await goTo(page, "/send");
  await page.getByLabel("To", { exact: true }).fill(to);
  await page.getByLabel("Currency").selectOption({ label: currency });
  await page.getByLabel("Amount", { exact: true }).fill(amount);
}

async function review(page: Page) {
  await button(page, "Review payment").click();
  return page.getByRole("dialog", { name: "Review payment" }).innerText();
}

async function sendNow(page: Page) {
  await button(page, "Send now").click();
  await heading(page, "Payment sent").waitFor();
}

async function expectSignature(page: Page, address: Address, message: string) {
  await goTo(page, "/sign");
  await page.getByLabel("Message", { exact: true }).fill(message);
  await button(page, "Sign message").click();
  const signature = (await page.getByLabel("Signature", { exact: true }).inputValue()) as Hex;
  expect(await chain.verifyMessage({ address, message, signature })).toBe(true);
  expect(await chain.verifyMessage({ address, message: `${message}.`, signature })).toBe(false);
}

async function setPaused(page: Page, isPaused: boolean) {
  await button(page, "Test tools").click();
  await page.getByLabel("Pause bundling").click();
  await see(page, isPaused ? "Bundling is paused" : "Local test network");
  await page.keyboard.press("Escape");
}

/** The server's answer once a login or a code is some minutes old, which no test can wait for. */
function refuseOnce(page: Page, path: string, code: string) {
  const json = { code, error: "Show that it is you.", multiFactors: [] };
  return page.route(`**${path}`, (route) => route.fulfill({ status: 403, json }), { times: 1 });
}

afterEach(() => postDev("bundling", { paused: false }));

// One person's story: each test goes on where the last one ended.
describe("an email user at a desk", () => {
  const email = newEmail();
  let wallet: OpenWallet;
  let page: Page;
  let account: Address;
  let serverKey: Address;
  let authenticator: TOTP;
  let backupCodes: string[];

  beforeAll(async () => {
    wallet = await openWallet();
    page = wallet.page;
  });
  afterAll(() => wallet.close());

  it("signs up with the keyboard alone, after a wrong code", async () => {
    await button(page, "Email me a code").waitFor();
    await inspect(page, "sign-in");
    await page.keyboard.press("Tab");
    await page.keyboard.insertText(` Ann <${email.toUpperCase()}> `);
    await page.keyboard.press("Enter");
    const { match: code } = await readMail(email, /^\d{6}$/m);
    await heading(page, "Check your email").waitFor();
    await page.keyboard.insertText(code === "000000" ? "111111" : "000000");
    await page.keyboard.press("Enter");
    await page.locator("[aria-invalid=true]").waitFor();
    await inspect(page, "code");

    await page.keyboard.press("ControlOrMeta+A");
    await page.keyboard.insertText(`${code.slice(0, 3)} ${code.slice(3)}`);
    await page.keyboard.press("Enter");
    await see(page, "Nothing here yet");
    account = await readAddress(page);
    await inspect(page, "home-empty");
    await goTo(page, "/send");
    await see(page, "You have nothing to send yet");
  });

  it("signs a message before the account is deployed", async () => {
    expect(await chain.getCode({ address: account })).toBeUndefined();
    await expectSignature(page, account, "I own this account.\nÜber <b>alles</b>");
    await inspect(page, "sign");
    await page.getByLabel("Message", { exact: true }).fill("Pay \u202e001");
    await see(page, "invisible characters");
    expect(await page.getByLabel("Signature", { exact: true }).count()).toBe(0);
  });

  it("receives money at the address that it shows", async () => {
    await goTo(page, "/receive");
    await page.getByRole("img", { name: "Your address as a QR code" }).waitFor();
    await button(page, "Copy address").click();
    await see(page, "Copied");
    expect(await page.evaluate(() => navigator.clipboard.readText())).toBe(account);
    await inspect(page, "receive");

    await goTo(page, "/");
    await button(page, "Add test money").click();
    await page.getByRole("region", { name: "Your balance" }).getByText("1,000 tUSD").waitFor();
    await see(page, "+1,000 tUSD");
    expect([await etherOf(account), await dollarsOf(account)]).toEqual([parseEther("1"), dollars("1000")]);
  });

  it("is stopped from payments that would lose money", async () => {
    const refusals = [
      ["0x70997970C51912dc3A010C7d01b50e0d17dc79C8", "5", "This address has a typo"],
      [stack.tokens.dollar, "5", "address of a currency"],
      [account, "5", "This is your own address"],
      [`ethereum:${newAddress()}/transfer?address=${newAddress()}&uint256=5`, "5", "does not hold"],
      [newAddress(), "5 ETH", "Enter the amount in tUSD"],
      [newAddress(), "1.000,01", "You have only 1,000 tUSD"],
    ] as const;
    let preparations = 0;
    page.on("request", (request) => {
      if (request.postData()?.includes("wallet_prepareCalls")) preparations++;
    });
    await fillPayment(page, { to: "", amount: "", currency: "tUSD" });
    for (const [to, amount, reason] of refusals) {
      await page.getByLabel("To", { exact: true }).fill(to);
      await page.getByLabel("Amount", { exact: true }).fill(amount);
      await button(page, "Review payment").click();
      await see(page, reason);
    }
    await inspect(page, "send-refused");

    await button(page, "Send all").click();
    await page.getByLabel("Pay in tUSD").check();
    await button(page, "Review payment").click();
    await see(page, "no tUSD left for the fee");
    expect(preparations).toBe(0);
  });

  it("sends a sponsored payment, after saying what 1,250 means", async () => {
    const to = newAddress();
    await fillPayment(page, { to: ` \u200b${to.toUpperCase()}\u00a0`, amount: "$1,250", currency: "tUSD" });
    await see(page, "Which amount do you mean?");
    await inspect(page, "send");
    await page.getByLabel("1.25 tUSD").check();
    expect(await review(page)).toMatch(new RegExp(`1\\.25 tUSD.*${to}.*Free`, "s"));
    await inspect(page, "review");
    await sendNow(page);
    await inspect(page, "sent");

    expect([await dollarsOf(to), await dollarsOf(account)]).toEqual([dollars("1.25"), dollars("998.75")]);
    expect(await etherOf(account)).toBe(parseEther("1"));
  });

  it("pays a link, with the fee in a token and within what the review said", async () => {
    const [to, before] = [newAddress(), await dollarsOf(account)];
    await button(page, "Send another").click();
    const link = `ethereum:${stack.tokens.dollar}@${stack.chainId}/transfer?address=${to}&uint256=4.2e7`;
    await page.getByLabel("To", { exact: true }).fill(link);
    await page.getByLabel("Pay in tUSD").check();
    const [, most = ""] = /At most ([\d.]+) tUSD/.exec(await review(page)) ?? [];
    await sendNow(page);

    expect(await dollarsOf(to)).toBe(dollars("42"));
    const fee = before - dollars("42") - (await dollarsOf(account));
    expect(fee).toBeGreaterThan(0n);
    expect(fee).toBeLessThanOrEqual(dollars(most));
    expect(await etherOf(account)).toBe(parseEther("1"));
  });

  it("speeds up a pending payment after a reload, and pays once", async () => {
    const to = newAddress();
    await setPaused(page, true);
    await fillPayment(page, { to, amount: "0,15", currency: "ETH" });
    await review(page);
    await button(page, "Send now").click();
    await heading(page, "Payment on its way").waitFor();
    await goTo(page, "/");
    await page.reload();
    await button(page, "Speed up").click();
    await see(page, "Sped up");
    await inspect(page, "pending");
    expect(await etherOf(to)).toBe(0n);

    await setPaused(page, false);
    await see(page, "−0.15 ETH");
    await heading(page, "On its way").waitFor({ state: "detached" });
    expect(await etherOf(to)).toBe(parseEther("0.15"));
    await inspect(page, "home");
  });

  it("cancels a pending payment", async () => {
    const to = newAddress();
    await postDev("bundling", { paused: true });
    await fillPayment(page, { to, amount: "0.2", currency: "ETH" });
    await review(page);
    await button(page, "Send now").click();
    await button(page, "Cancel").click();
    await see(page, /^Cancelling$/);
    await postDev("bundling", { paused: false });
    await heading(page, "Payment cancelled").waitFor();
    await see(page, "It was stopped in time");
    await inspect(page, "cancelled");
    await button(page, "Dismiss").click();
    expect([await etherOf(to), await etherOf(account)]).toEqual([0n, parseEther("0.85")]);
  });

  it("exports the key that owns the account, after a fresh code", async () => {
    await goTo(page, "/security");
    await see(page, "This service holds the key to your account");
    await see(page, account);
    await refuseOnce(page, "/auth/signer/export", "LOGIN_TOO_OLD");
    await button(page, "Export key").click();
    await button(page, "Show the key").click();
    await button(page, "Email me a code").click();
    await page.getByLabel("Code from the email").fill((await readMail(email, /^\d{6}$/m)).match);
    await button(page, "Show the key").click();
    const key = page.getByText(/^0x[0-9a-f]{64}$/);
    serverKey = privateKeyToAddress((await key.innerText()) as Hex);
    await inspect(page, "export");
    expect(await isOwnerOf(chain, { account, owner: serverKey })).toBe(true);

    await button(page, "Hide the key").click();
    await button(page, "Export key").click();
    await button(page, "Show the key").waitFor();
    expect(await key.count()).toBe(0);
    await page.keyboard.press("Escape");
    expect(await page.evaluate(() => document.activeElement?.textContent)).toBe("Export key");
  });

  it("sets up an authenticator", async () => {
    await button(page, "Set up an authenticator").click();
    await button(page, "Show the QR code").click();
    await page.getByRole("img", { name: "QR code for your authenticator app" }).waitFor();
    authenticator = new TOTP({ secret: Secret.fromBase32(await page.getByRole("code").innerText()) });
    await inspect(page, "authenticator");
    await page.getByLabel("Code from the app").fill(authenticator.generate());
    await button(page, "Turn on").click();
    await see(page, "Save these backup codes");
    backupCodes = await page.getByRole("list", { name: "Backup codes" }).getByRole("listitem").allInnerTexts();
    await inspect(page, "backup-codes");
    await button(page, "I have saved them").click();
    await see(page, `${backupCodes.length} left`);
    await inspect(page, "security");
  });

  it("is asked for the authenticator after an email code", async () => {
    await signOut(page);
    await signInByEmail(page, email);
    await page.getByLabel("Authenticator code").fill(authenticator.generate({ timestamp: 0 }));
    await button(page, "Sign in").click();
    await page.locator("[aria-invalid=true]").waitFor();
    await inspect(page, "second-step");
    // The present code was used for the set-up.
    await page.getByLabel("Authenticator code").fill(authenticator.generate({ timestamp: Date.now() + 30_000 }));
    await button(page, "Sign in").click();
    expect(await readAddress(page)).toBe(account);
  });

  it("signs in with a link from the mailbox and a backup code", async () => {
    await signOut(page);
    await page.getByLabel("Email", { exact: true }).fill(email);
    await button(page, "Email me a link instead").click();
    await heading(page, "Check your email").waitFor();
    await inspect(page, "link");
    const tab = await page.context().newPage();
    const mailbox = await page.getByRole("link", { name: "Mailbox", exact: true }).getAttribute("href");
    expect((await tab.goto(mailbox ?? ""))?.status()).toBe(200);
    await tab.goto((await readMail(email, /http\S+\/auth\/link\S+/)).match);
    await button(tab, "Sign in").click();
    await heading(tab, "One more step").waitFor();
    await tab.close();

    await button(page, "Use a backup code").click();
    await page.getByLabel("Backup code").fill(backupCodes[0] ?? "");
    await button(page, "Sign in").click();
    expect(await readAddress(page)).toBe(account);
  });

  it("renews the backup codes, and removes the authenticator with a new one", async () => {
    await goTo(page, "/security");
    await see(page, `${backupCodes.length - 1} left`);
    await button(page, "Get new codes").click();
    await button(page, "Replace the codes").click();
    const fresh = await page.getByRole("list", { name: "Backup codes" }).getByRole("listitem").first().innerText();
    await button(page, "I have saved them").click();

    await refuseOnce(page, "/auth/mfa/remove", "MFA_REQUIRED");
    await button(page, "Remove").click();
    await button(page, "Remove it").click();
    await page.getByLabel("Authenticator or backup code").fill(backupCodes[1] ?? "");
    await button(page, "Remove it").click();
    await page.locator("[aria-invalid=true]").waitFor();
    await inspect(page, "remove");
    await page.getByLabel("Authenticator or backup code").fill(fresh);
    await button(page, "Remove it").click();
    await button(page, "Set up an authenticator").waitFor();
  });

  it("replaces the server's key with a passkey, after which the email no longer opens the account", async () => {
    await button(page, "Replace with a passkey").click();
    await inspect(page, "replace");
    await button(page, "Create the passkey").click();
    await see(page, "Your passkey is the key to this account");
    expect(await isOwnerOf(chain, { account, owner: serverKey })).toBe(false);

    await signOut(page);
    await signInByEmail(page, email);
    await heading(page, "This account has a new key").waitFor();
    await inspect(page, "lost-access");
    await button(page, "Open another account").click();
    await page.getByLabel("Account address").fill(newAddress());
    await button(page, "Open account").click();
    await see(page, "does not control");
    await page.keyboard.press("Escape");

    await button(page, "Sign in with a passkey").click();
    expect(await readAddress(page)).toBe(account);
    await expectSignature(page, account, "The passkey owns it now.");
  });
});

describe("a passkey user on a phone, in the dark", () => {
  let wallet: OpenWallet;
  let page: Page;
  let account: Address;

  beforeAll(async () => {
    wallet = await openWallet({ viewport: phone, colorScheme: "dark" });
    page = wallet.page;
  });
  afterAll(() => wallet.close());

  it("is told when the device has no passkey, and makes one", async () => {
    await button(page, "Sign in with a passkey").click();
    await page
      .getByRole("alert")
      .getByText(/passkey/)
      .waitFor();
    await inspect(page, "phone-sign-in");
    account = (await signUpByPasskey(page)).address;
    expect(await wallet.authenticator.list()).toHaveLength(1);
  });

  it("pays with the fee in a token, and then in ether", async () => {
    const to = newAddress();
    await useFaucet(page);
    await fillPayment(page, { to, amount: "12,50 €", currency: "tUSD" });
    await page.getByLabel("Pay in tUSD").check();
    await inspect(page, "phone-send");
    await review(page);
    await inspect(page, "phone-review");
    await sendNow(page);
    expect(await dollarsOf(to)).toBe(dollars("12.5"));
    expect(await dollarsOf(account)).toBeLessThan(dollars("987.5"));

    await fillPayment(page, { to, amount: "0.25", currency: "ETH" });
    await page.getByLabel("Pay in ETH").check();
    expect(await review(page)).toMatch(/At most [\d.]+ ETH/);
    await sendNow(page);
    expect(await etherOf(to)).toBe(parseEther("0.25"));
    expect(await etherOf(account)).toBeLessThan(parseEther("0.75"));
    await page.getByRole("link", { name: "Back to home" }).click();
    await see(page, "−0.25 ETH");
    await inspect(page, "phone-home");
  });

  it("reaches the other pages from the bottom bar, and advances time", async () => {
    await button(page, "More").click();
    await inspect(page, "phone-menu");
    await page.getByRole("dialog").getByRole("link", { name: "Security" }).click();
    await see(page, "Your passkey is the key to this account");
    await inspect(page, "phone-security");

    await button(page, "Test tools").click();
    await inspect(page, "phone-tools");
    await page.keyboard.press("Escape");
    const before = await chain.getBlock();
    await advanceTime(page, "1 day");
    expect((await chain.getBlock()).timestamp - before.timestamp).toBeGreaterThanOrEqual(86_400n);
    await goTo(page, "/nowhere");
    await heading(page, "There is no such page").waitFor();
  });

  it("signs in to the same account with nothing but the passkey", async () => {
    await signOut(page);
    await page.evaluate(() => localStorage.clear());
    await page.reload();
    await button(page, "Sign in with a passkey").click();
    expect(await readAddress(page)).toBe(account);
  });

  it("says so when the server cannot be reached, and recovers", async () => {
    await page.route("**/v2/**", (route) => route.abort());
    await page.reload();
    const balance = page.getByRole("region", { name: "Your balance" });
    await balance.getByText("could not reach its server").waitFor();
    await inspect(page, "phone-offline");
    await page.unroute("**/v2/**");
    await balance.getByText("tUSD").waitFor();

    await page.route("**/wallet/config.json", (route) => route.abort(), { times: 1 });
    await page.reload();
    await heading(page, "The wallet could not start").waitFor();
    await inspect(page, "phone-no-start");
    await button(page, "Try again").click();
    await heading(page, "Home").waitFor();
  });
});

// `mortise dev` has no provider, so this is an operator's own server, on the same chain and without the test tools.
describe("a user of a sign-in provider", () => {
  let provider: OidcProvider;
  let server: LoginWorld;

  beforeAll(async () => {
    server = await startLogin({
      async variables(url) {
        provider = await startProvider([`${url}/auth/callback/acme`]);
        return {
          ...chainVariables(stack),
          // A real key exists only once the server is open, and `show` then gives it.
          MORTISE_WALLET_SITE: JSON.stringify({ chain: { id: stack.chainId, name: "Test" }, apiKey: "mortise_none" }),
          MORTISE_OAUTH_ISSUER_ACME: provider.issuer,
          MORTISE_OAUTH_CLIENT_ID_ACME: client.id,
          MORTISE_OAUTH_CLIENT_SECRET_ACME: client.secret,
        };
      },
    });
    const { secret: apiKey } = await server.backend.keys.create("wallet");
    const nativeCurrency = { name: "Ether", symbol: "ETH", decimals: 18 };
    const tokens = [{ address: stack.tokens.dollar, symbol: "<b>\u202eUSD</b>", decimals: 6 }];
    server.services.site.show({
      chain: { id: stack.chainId, name: "Test", nativeCurrency },
      apiKey,
      tokens,
      markets: [],
    });
  });
  afterAll(async () => {
    await server.stop();
    provider.stop();
  });

  it("turns back at the provider, then signs in with it, and sees a token's symbol as text", async () => {
    const email = newEmail();
    provider.people.set("ann", { email, email_verified: true });
    const { page, close } = await openWallet();
    // The provider's pages name a web font.
    await page.route(/^https:/, (route) => route.abort());
    await page.goto(server.url);
    await button(page, "Continue with Acme").click();
    await page.getByRole("link", { name: "Cancel" }).click();
    await see(page, "The sign-in did not finish");
    await inspect(page, "provider");

    await button(page, "Continue with Acme").click();
    await page.locator("[name=login]").fill("ann");
    await page.locator("[name=password]").fill("any");
    await button(page, "Sign-in").click();
    await button(page, "Continue").click();
    await see(page, email);
    const account = await readAddress(page);
    await expectSignature(page, account, "Signed in through Acme.");
    expect(await button(page, "Test tools").count()).toBe(0);

    await postDev("faucet", { address: account });
    await goTo(page, "/");
    await expect
      .poll(() => page.locator(".purse bdi").allTextContents(), { timeout: 45_000 })
      .toEqual(["ETH", "<b>USD</b>"]);
    await goTo(page, "/security");
    await button(page, "Sign out everywhere").click();
    await heading(page, "Sign in").waitFor();
    await close();
  });
});
