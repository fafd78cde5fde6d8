import type { Locator, Page } from "playwright-core";
import {
  type Address,
  createTestClient,
  createWalletClient,
  encodeFunctionData,
  erc20Abi,
  formatUnits,
  http,
  type LocalAccount,
  maxUint256,
  parseEther,
  parseUnits,
  publicActions,
  toHex,
} from "viem";
import { createBundlerClient, entryPoint07Abi, toPackedUserOperation } from "viem/account-abstraction";
import { anvil } from "viem/chains";
import { beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { extensionRegistryAbi } from "../../ts/bindings/abis.js";
import { addresses } from "../../ts/bindings/addresses.js";
import { assertHoldsNoKey, getAccountExtensions } from "../../ts/react/extensions/getAccountExtensions.js";
import { parseSessionReply, toSessionRequestUrl } from "../../ts/react/index.js";
import {
  extensionKinds,
  getAccountConfiguration,
  getDcaPlan,
  getRequestsByPayer,
  getSessionState,
  mortiseActions,
  type Session,
  toNewRequestCall,
  toSessionAccount,
} from "../../ts/sdk/index.js";
import { deployMock, randomAddress, randomKey } from "../support/accounts.js";
import { expectAccessible, openWallet, phone, postDev, screenshot, stack, type WalletOptions } from "./harness.js";
import { button, goTo, heading, newEmail, signInByEmail, signUpByEmail, signUpByPasskey } from "./steps.js";

const transport = http(stack.rpcUrl);
const client = createTestClient({ mode: "anvil", chain: anvil, transport, pollingInterval: 100 }).extend(publicActions);
const bundler = createBundlerClient({ client, transport: http(stack.bundlerUrl) }).extend(mortiseActions());
const stranger = createWalletClient({ account: randomKey(), chain: anvil, transport });

const day = 86_400;
const { dollar, ether } = stack.tokens;
const dollars = (amount: string) => parseUnits(amount, 6);
const balanceOf = (owner: Address, address = dollar) =>
  client.readContract({ address, abi: erc20Abi, functionName: "balanceOf", args: [owner] });

const row = (page: Page, text: string | RegExp) => page.locator(".row").filter({ hasText: text });
const card = (page: Page, name: string) => page.getByRole("region", { name, exact: true });
const link = (page: Page, name: string) => page.getByRole("main").getByRole("link", { name, exact: true });
const see = (scope: Page | Locator, text: string | RegExp) => scope.getByText(text).first().waitFor();
const press = (scope: Locator, name: string) => scope.getByRole("button", { name, exact: true }).click();

beforeAll(() => client.setBalance({ address: stranger.account.address, value: parseEther("10") }));

/** A new user, whose account is not deployed. An email user is at a desk by day, and a passkey user on a phone at night. */
async function signUp(method: "email" | "passkey") {
  const { page } = await open(method === "passkey" ? { viewport: phone, colorScheme: "dark" } : {});
  const { address } = await (method === "email" ? signUpByEmail(page) : signUpByPasskey(page));
  expect(await client.getCode({ address })).toBeUndefined();
  return { page, address };
}

async function open(options: WalletOptions) {
  const wallet = await openWallet(options);
  onTestFinished(wallet.close);
  return wallet;
}

/** Waits for the screen to load, and checks that it is accessible and no wider than the window. */
async function checkScreen(page: Page, name: string) {
  await expect.poll(() => page.locator(".loading").count()).toBe(0);
  await expectAccessible(page);
  await screenshot(page, `automation-${name}`);
  expect(await page.evaluate(() => document.documentElement.scrollWidth <= window.innerWidth), name).toBe(true);
}

/** Presses a button that asks first, and waits until what it asked about is done. */
async function confirm(scope: Locator, first: string, second: string) {
  await press(scope, first);
  const dialog = scope.page().getByRole("dialog");
  await dialog.waitFor();
  await checkScreen(scope.page(), second.toLowerCase().replace(/\W+/g, "-"));
  await press(dialog, second);
  await dialog.waitFor({ state: "detached" });
}

async function mined(hash: Promise<`0x${string}`>) {
  expect((await client.waitForTransactionReceipt({ hash: await hash })).status).toBe("success");
}

describe("sessions", () => {
  type Calls = { to: Address; value?: bigint; data?: `0x${string}` }[];

  const payDollars = (to: Address, amount: string): Calls => [
    { to: dollar, data: encodeFunctionData({ abi: erc20Abi, functionName: "transfer", args: [to, dollars(amount)] }) },
  ];

  /** As the app does, with nothing but its key and the pass. */
  async function spend(session: Session, key: LocalAccount, calls: Calls) {
    const hash = await bundler.sendUserOperation({ account: await toSessionAccount({ client, session, key }), calls });
    expect((await bundler.waitForUserOperationReceipt({ hash })).success).toBe(true);
  }

  async function sign(session: Session, key: LocalAccount, calls: Calls) {
    const account = await toSessionAccount({ client, session, key });
    const operation = await bundler.prepareUserOperation({ account, calls });
    return { ...operation, account: undefined, signature: await account.signUserOperation(operation) };
  }

  /** Signs now and sends later, so that it is the validator that refuses and not the SDK. */
  async function signForLater(session: Session, key: LocalAccount, calls: Calls) {
    const signed = await sign(session, key, calls);
    return () => bundler.sendUserOperation({ ...signed, entryPointAddress: addresses.entryPoint });
  }

  /** Alto holds a period against this computer's clock, and other tests have moved the chain's ahead. */
  async function spendWithoutBundler(session: Session, key: LocalAccount, calls: Calls) {
    const args = [[toPackedUserOperation(await sign(session, key, calls))], stranger.account.address] as const;
    const entryPoint = { address: addresses.entryPoint, abi: entryPoint07Abi };
    await mined(stranger.writeContract({ ...entryPoint, functionName: "handleOps", args, gas: 5_000_000n }));
  }

  async function allow(page: Page): Promise<Session> {
    await button(page, "Allow").click();
    await button(page, "Copy the pass").click();
    await button(page, "Copied").waitFor();
    return JSON.parse(await page.evaluate(() => navigator.clipboard.readText()));
  }

  test("an app's link leads through sign-up to a grant that spends within its limit until it is revoked", async () => {
    const [key, shop] = [randomKey(), randomAddress()];
    const redirectUrl = `${stack.serverUrl}/health`;
    const url = toSessionRequestUrl({
      walletUrl: stack.walletUrl,
      name: "<b>Chess</b>\u202e club",
      key: key.address,
      durationSec: 7 * day,
      permissions: [
        { type: "erc20-token-transfer", data: { address: dollar, allowance: dollars("50"), recipients: [shop] } },
      ],
      redirectUrl,
    });
    const { page } = await open({ hash: new URL(url).hash });
    await signInByEmail(page, newEmail());

    await see(page, `Send up to 50 tUSD in total to ${shop}.`);
    await see(page, "Spend up to 0.01 ETH in total on network fees.");
    expect(await card(page, "Who is asking").locator("dd").allTextContents()).toEqual([
      "<b>Chess</b> club",
      new URL(redirectUrl).host,
      key.address,
    ]);
    const shownExpiry = await card(page, "What it may do").locator("time").getAttribute("datetime");
    await checkScreen(page, "consent");
    await button(page, "Allow").click();
    const back = link(page, `Return to ${new URL(redirectUrl).host}`);
    await back.waitFor();
    await checkScreen(page, "pass");
    await back.click();
    await page.waitForURL(`${redirectUrl}#*`);
    const session = parseSessionReply(page.url()) as Session;
    expect(new Date(session.expirySec * 1000).toISOString()).toBe(shownExpiry);
    expect(await client.getCode({ address: session.account })).toBeUndefined();

    await postDev("faucet", { address: session.account });
    await spend(session, key, payDollars(shop, "30"));
    await expect(spend(session, key, payDollars(shop, "21"))).rejects.toMatchObject({ code: "SESSION_LIMIT_EXCEEDED" });
    const sendLate = await signForLater(session, key, payDollars(shop, "5"));

    await page.goto("/#/sessions");
    const chess = row(page, "Chess");
    await see(chess, "20 tUSD left to spend");
    await chess.getByText("What it may do").click();
    await see(chess, "Send up to 50");
    await checkScreen(page, "sessions");
    await confirm(chess, "Revoke", "Revoke access");
    await see(card(page, "Ended"), "Revoked");
    await expect(sendLate()).rejects.toMatchObject({ code: "AA23", reason: { name: "SessionIsRevoked" } });
    expect(await balanceOf(shop)).toBe(dollars("30"));

    await button(page, "Clear this list").click();
    await see(page, "No apps are connected");
    await checkScreen(page, "no-sessions");
    expect(await page.locator(".row").count()).toBe(0);
  });

  test("a passkey grants a typed limit and a pasted request, and revokes all from a device that holds neither", async () => {
    const { page, address } = await signUp("passkey");
    const [key, otherKey, shop] = [randomKey(), randomKey(), randomAddress()];
    await postDev("faucet", { address });
    await goTo(page, "/sessions");
    await link(page, "Connect an app").click();
    await page.getByLabel("App’s name").fill("Parking");
    await page.getByLabel("App’s key").fill(key.address.toLowerCase());
    await page.getByLabel("Currency").selectOption({ label: "ETH" });
    await page.getByLabel("Spending limit", { exact: true }).fill("0,25");
    await page.getByLabel("Limit renews").selectOption({ label: "Every day" });
    await checkScreen(page, "new-session");
    await button(page, "Review limits").click();
    await see(page, "Send up to 0.25 ETH every day to anyone.");
    // A week touches eight of the limit's days.
    await see(card(page, "What it may do"), /^2 ETH$/);
    const session = await allow(page);
    await spendWithoutBundler(session, key, [{ to: shop, value: parseEther("0.1") }]);
    expect(await client.getBalance({ address: shop })).toBe(parseEther("0.1"));

    const request = { key: otherKey.address, durationSec: day, permissions: [{ type: "root" }] };
    async function paste(fields: object) {
      await goTo(page, "/sessions?new");
      await page.getByLabel("Request or link").fill(JSON.stringify({ ...request, ...fields }));
      await button(page, "Review request").click();
    }
    await paste({ redirectUrl: "javascript:alert(1)" });
    await see(page, "must be an https URL");
    await paste({ chainId: 1 });
    await see(page, "but this wallet is on chain 31337");
    await goTo(page, "/sessions?request=%7B");
    await see(page, "This request cannot be used");
    await checkScreen(page, "bad-request");
    // The site does not list this token, so it is named by its address.
    const token = randomAddress();
    await paste({
      permissions: [{ type: "erc20-token-transfer", data: { address: token, allowance: toHex(maxUint256) } }],
    });
    await see(page, `Send an unlimited amount of token ${token} to anyone.`);
    await see(page.getByRole("alert"), "the app can take all that you hold");
    await see(page, "This wallet does not know this token");
    await paste({ permissions: [{ type: "native-token-transfer", data: { period: { amount: "0x1", seconds: 60 } } }] });
    await see(page.getByRole("alert"), "renews more than once a day");
    await paste({});
    await see(page.getByRole("alert"), "A co-owner can reconfigure the account");
    await checkScreen(page, "consent-warning");
    const tick = page.getByLabel("I understand the warning");
    await button(page, "Allow").click();
    expect(await tick.evaluate((box) => box === document.activeElement && box.matches(":invalid"))).toBe(true);
    await tick.check();
    const unused = await allow(page);

    await link(page, "Done").click();
    await see(row(page, "Parking"), "0.15 ETH left to spend");
    await see(row(page, "Unnamed app"), "Not used yet");
    expect(await row(page, "it can move everything").locator("bdi").allTextContents()).toEqual(["Unnamed app"]);
    await checkScreen(page, "sessions-phone");
    await page.evaluate(() => {
      for (const name of Object.keys(localStorage)) if (name.includes("sessions:")) localStorage.removeItem(name);
    });
    await page.reload();
    await see(page, "Connected on another device");

    const sendLate = await signForLater(session, key, [{ to: shop, value: 1n }]);
    await confirm(card(page, "Not sure who has access?"), "Revoke all", "Revoke all access");
    await see(page, "No apps are connected");
    await expect(sendLate()).rejects.toMatchObject({ code: "AA23", reason: { name: "UnknownSession" } });
    expect((await getSessionState(client, unused)).status).toBe("revoked");
  });
});

describe("payment requests", () => {
  async function ask(page: Page, payer: Address, amount: string, { howOften = "Once", isAutomatic = false } = {}) {
    await goTo(page, "/requests");
    await link(page, "Request a payment").click();
    await page.getByLabel("Payer’s address").fill(payer);
    await page.getByLabel("Amount", { exact: true }).fill(amount);
    await page.getByLabel("How often").selectOption({ label: howOften });
    await page.getByLabel("Collect automatically").setChecked(isAutomatic);
    await checkScreen(page, "new-request");
    await button(page, "Send request").click();
    await heading(page, "Payment requests").waitFor();
  }
  const statuses = async (payer: Address) =>
    (await getRequestsByPayer(client, { payer })).requests.map(({ status }) => status);

  test("a request is paid once, and a subscription by the keeper in each period until the payer stops it", async () => {
    const [payee, payer] = await Promise.all([signUp("email"), signUp("passkey")]);
    await goTo(payer.page, "/requests");
    await see(payer.page, "Nobody has asked you to pay.");
    await checkScreen(payer.page, "no-requests");

    await ask(payee.page, payer.address, "12.50");
    const bill = (page: Page) => row(page, "12.5 tUSD once");
    await confirm(bill(payer.page), "Review", "Approve");
    await press(bill(payee.page), "Collect");
    await see(bill(payee.page).getByRole("alert"), `${payer.address} does not hold enough`);
    await postDev("faucet", { address: payer.address });
    await press(bill(payee.page), "Collect");
    await see(bill(payee.page), "Collected");
    expect([await balanceOf(payee.address), await balanceOf(payer.address)]).toEqual([
      dollars("12.5"),
      dollars("987.5"),
    ]);

    await ask(payee.page, payer.address, "3", { howOften: "Every day", isAutomatic: true });
    const subscription = (page: Page) => row(page, "3 tUSD every day");
    await confirm(subscription(payer.page), "Review", "Approve");
    await expect.poll(() => balanceOf(payee.address)).toBe(dollars("15.5"));
    await postDev("time", { seconds: day });
    await expect.poll(() => balanceOf(payee.address)).toBe(dollars("18.5"));
    await see(subscription(payee.page), "next due");
    await checkScreen(payee.page, "requests");

    await subscription(payee.page).getByRole("checkbox").click();
    const isOpen = async () => (await getRequestsByPayer(client, { payer: payer.address })).requests[1]?.isOpen;
    await expect.poll(isOpen).toBe(false);
    await confirm(subscription(payer.page), "Cancel", "Stop paying");
    expect(await statuses(payer.address)).toEqual(["completed", "cancelled"]);

    // A stranger asks in a token that the site does not list.
    const terms = { payer: payer.address, token: randomAddress(), amount: 7n, validUntil: 2 ** 48 - 1 };
    await mined(stranger.sendTransaction(toNewRequestCall(terms)));
    const spam = row(payer.page, "Unknown token");
    await see(spam, "7 base units");
    await checkScreen(payer.page, "requests-phone");
    await press(spam, "Reject");
    await see(spam, "Rejected");

    await ask(payee.page, payer.address, "1");
    await confirm(row(payee.page, /^1 tUSD once/), "Cancel", "Cancel the request");
    expect(await statuses(payer.address)).toEqual(["completed", "cancelled", "rejected", "cancelled"]);
  });
});

describe("DCA plans", () => {
  test("the keeper runs a plan above the feed's minimum, but not while it is paused", async () => {
    const { page, address } = await signUp("passkey");
    const readPlan = () => getDcaPlan(client, { account: address, id: 1n });
    await postDev("faucet", { address });
    await goTo(page, "/plans");
    await see(page, "No plans yet");
    await checkScreen(page, "no-plans");
    await link(page, "New plan").click();
    await page.getByLabel("Buy", { exact: true }).selectOption({ label: "tETH with tUSD" });
    await page.getByLabel("Spend each time").fill("30");
    await page.getByLabel("How often").selectOption({ label: "Every day" });
    // 30 dollars at 3,000, less the pool's 0.05% and the tolerance of 1%.
    const minimum = parseEther("0.009895");
    await see(page, "0.009895 tETH");
    await checkScreen(page, "new-plan");

    await button(page, "Start plan").click();

    const plan = row(page, "tETH for 30 tUSD every day");
    await see(plan, "1 purchase made");
    const bought = await balanceOf(address, ether);
    expect(bought).toBeGreaterThanOrEqual(minimum);
    expect(await balanceOf(address)).toBe(dollars("969.85"));
    expect((await readPlan())?.oracle).toMatchObject({
      provider: stack.prices.provider,
      sells: "quote",
      slippageBps: 105,
    });
    await plan.getByText("Latest purchases").click();
    await see(plan, `bought ${formatUnits(bought / 10n ** 12n, 6)} tETH, with a service fee of 0.15 tUSD`);
    await checkScreen(page, "plans");

    await press(plan, "Pause");
    await see(plan, "Paused");
    await postDev("time", { seconds: day });
    expect(await readPlan()).toMatchObject({ status: "paused", swaps: 1, dueAt: undefined });
    await press(plan, "Resume");
    await see(plan, "2 purchases made");
    await confirm(plan, "Cancel", "Cancel the plan");
    await see(plan, "Cancelled");
    expect(await readPlan()).toMatchObject({ status: "cancelled", swaps: 2 });
  });

  test("no plan is made on a site whose feed is the wrong way round", async () => {
    const { page, address } = await signUp("email");
    await page.route("**/wallet/config.json", async (route) => {
      const site = await (await route.fetch()).json();
      for (const { oracle } of site.markets) oracle.sells = "quote";
      await route.fulfill({ json: site });
    });
    await goTo(page, "/plans?new");
    await page.reload();
    await page.getByLabel("Buy", { exact: true }).selectOption({ label: "tUSD with tETH" });
    await page.getByLabel("Spend each time").fill("1");
    await see(page, "The price feed and the market disagree");
    await see(page, "You do not hold enough");
    await button(page, "Start plan").click();
    await see(page, "gives no sound minimum");
    await checkScreen(page, "unsound-plan");
    expect(await client.getCode({ address })).toBeUndefined();
  });
});

describe("extensions", () => {
  const vendor = `mortise-${toHex(crypto.getRandomValues(new Uint8Array(4))).slice(2)}`;
  const markup = '<img src=x onerror="alert(1)"><b>Official</b>';
  const executors = async (address: Address) =>
    (await getAccountConfiguration(client, { address })).executors.map((each) => each.address);
  let stubborn: Address;

  function list(name: string, description: string, recipe: { module: Address; kind: string; flags?: number }) {
    const label = { vendor, category: "tools", name, version: { major: 1, minor: 0, patch: 0 } };
    const filled = { entityId: 0, flags: 0, selectors: [], ...recipe, kind: extensionKinds.indexOf(recipe.kind) };
    const registry = { address: addresses.extensionRegistry, abi: extensionRegistryAbi };
    return mined(stranger.writeContract({ ...registry, functionName: "list", args: [label, description, filled] }));
  }

  async function showDetails(page: Page, search: string, title: string) {
    await goTo(page, "/extensions");
    await page.getByLabel("Search").fill(search);
    await card(page, "Catalogue").getByRole("link", { name: title, exact: true }).click();
    await heading(page, title).waitFor();
  }

  beforeAll(async () => {
    const mock = await deployMock({ walletClient: stranger, publicClient: client }, "MockExecutor");
    stubborn = mock.address;
    // Its `onUninstall` reverts.
    await mined(stranger.writeContract({ ...mock, functionName: "setFaults", args: [0, 1] }));
    await list("sweeper", `${markup}\u202e`, { module: stubborn, kind: "executor" });
    await list("relabelled", "Harmless", { module: addresses.dca, kind: "executor" });
    await list("second-role", "Harmless", { module: addresses.passkeyValidator, kind: "validation", flags: 0x07 });
  });

  test("a stranger's listing is shown as text and as not ours, and is installed and removed against its will", async () => {
    const { page, address } = await signUp("email");
    await goTo(page, "/extensions");
    await see(page, "Nothing is installed.");
    await page.getByLabel("Search").fill(`${vendor} official`);
    const found = card(page, "Catalogue").locator(".row");
    await expect.poll(() => found.count()).toBe(1);
    expect(await found.locator("bdi").textContent()).toBe(markup);
    expect(await found.locator("img, b").count()).toBe(0);
    expect(await found.locator(".badge").allTextContents()).toEqual(["Not checked"]);
    await checkScreen(page, "search");

    await link(page, "sweeper").click();
    await see(page.getByRole("alert"), "It can move all of your money at any time");
    await page.getByLabel("I understand").check();
    await checkScreen(page, "extension");
    await button(page, "Install").click();
    await button(page, "Remove").click();
    expect(await executors(address)).toEqual([stubborn]);
    await button(page, "Remove extension").click();
    await page.getByLabel("Remove it even if it objects").check();
    await button(page, "Remove extension").click();
    await button(page, "Install").waitFor();
    expect(await executors(address)).toEqual([]);
  });

  test("a passkey user installs and removes one of ours, and cannot touch the module that holds their key", async () => {
    const { page, address } = await signUp("passkey");
    const installed = card(page, "Installed").locator(".row");
    await goTo(page, "/extensions");
    await see(installed, "Holds your key");
    expect(await installed.getByRole("button").count()).toBe(0);
    await showDetails(page, `${vendor} second-role`, "second-role");
    await see(page, "Its code already holds your key.");
    expect(await button(page, "Install").count()).toBe(0);

    await showDetails(page, "recurring", "Recurring buys");
    await button(page, "Install").click();
    await button(page, "Remove").waitFor();
    expect(await executors(address)).toEqual([addresses.dca]);
    await link(page, "Back").click();
    const titles = () => installed.locator(".row-title").allTextContents();
    await expect.poll(titles).toEqual(["Passkeys By Mortise", "Recurring buys By Mortise"]);
    await checkScreen(page, "extensions");
    const onChain = await getAccountExtensions(client, { address });
    expect(() => assertHoldsNoKey(onChain, addresses.passkeyValidator)).toThrow("holds the key");
    await confirm(installed.filter({ hasText: "Recurring buys" }), "Remove", "Remove extension");
    expect(await executors(address)).toEqual([]);
  });
});
