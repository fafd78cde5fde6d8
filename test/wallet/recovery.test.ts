import { randomUUID } from "node:crypto";
import { TOTP } from "otpauth";
import type { Page } from "playwright-core";
import { type Address, createPublicClient, type Hex, http, parseEther } from "viem";
import { generatePrivateKey, privateKeyToAddress } from "viem/accounts";
import { beforeAll, describe, expect, test } from "vitest";
import { addresses } from "../../ts/bindings/addresses.js";
import {
  getEmailRecovery,
  getPasskeys,
  getRemainingAccess,
  getSocialRecovery,
  getSocialRecoveryApprovers,
  listEmailRequests,
} from "../../ts/sdk/index.js";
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
  signUpByEmail,
  signUpByPasskey,
  useFaucet,
} from "./steps.js";

const client = createPublicClient({ transport: http(stack.rpcUrl), cacheTime: 0 });
const timeout = 300_000;

const newGuardian = (name: string) => `${name}.${randomUUID().slice(0, 6)}@${stack.mailbox.domain}`;
const link = (page: Page, name: string) => page.getByRole("main").getByRole("link", { name, exact: true });
const card = (page: Page, name: string) => page.getByRole("region", { name, exact: true });
const row = (page: Page, text: string) => page.getByRole("listitem").filter({ hasText: text });
const dialog = (page: Page) => page.getByRole("dialog");

/** Waits for the text. A screen with a `name` is then held to axe. */
async function see(page: Page, text: string | RegExp, name?: string): Promise<void> {
  await page.getByText(text).first().waitFor();
  if (!name) return;
  await expectAccessible(page);
  await screenshot(page, `recovery-${name}`);
}

async function submit(page: Page, name: string): Promise<void> {
  await dialog(page).getByRole("button", { name, exact: true }).click();
  await dialog(page).waitFor({ state: "detached" });
}

async function pay(page: Page, ether: string): Promise<void> {
  const to = privateKeyToAddress(generatePrivateKey());
  await goTo(page, "/send");
  await page.getByLabel("To", { exact: true }).fill(to);
  await page.getByLabel("Amount").fill(ether);
  await button(page, "Review payment").click();
  await button(page, "Send now").click();
  await heading(page, "Payment sent").waitFor();
  expect(await client.getBalance({ address: to })).toBe(parseEther(ether));
}

async function turnOnAuthenticator(page: Page): Promise<void> {
  await goTo(page, "/security");
  await button(page, "Set up an authenticator").click();
  await button(page, "Show the QR code").click();
  const secret = (await page.locator(".setup-key code").innerText()).replaceAll(" ", "");
  await page.getByLabel("Code from the app").fill(new TOTP({ secret }).generate());
  await button(page, "Turn on").click();
  await submit(page, "I have saved them");
}

async function startPlan(page: Page): Promise<void> {
  await goTo(page, "/plans");
  await link(page, "New plan").click();
  await page.getByLabel("Buy", { exact: true }).selectOption({ label: "tETH with tUSD" });
  await page.getByLabel("Spend each time").fill("30");
  await page.getByLabel("How often").selectOption({ label: "Every day" });
  await page.getByText("You get about").waitFor();
  await button(page, "Start plan").click();
  await button(page, "Pause").waitFor();
}

async function addEmailGuardians(page: Page, text: string): Promise<void> {
  await button(page, "Add email guardians").click();
  await page.getByLabel("Email addresses").fill(text);
  await page.getByLabel("I understand that their addresses become public").check();
  await submit(page, "Add and invite");
}

/** A guardian opens the mailbox page, and presses the button in the newest mail that has it. */
async function answerMail(page: Page, guardian: string, label: "Accept" | "Vote for this recovery"): Promise<string> {
  const { text } = await readMail(guardian, label === "Accept" ? /You are invited/ : /Your vote is requested/);
  const mailbox = await page.context().newPage();
  await mailbox.goto("/mailbox");
  await mailbox.getByRole("link", { name: guardian }).click();
  await button(mailbox, label).first().click();
  await mailbox.getByText("Sent. The server answers").waitFor();
  await mailbox.close();
  return text;
}

async function readNewKey(page: Page): Promise<Hex> {
  return (await card(page, "Your new key").locator(".key-text").innerText()) as Hex;
}

async function nameAccount(page: Page, account: string): Promise<void> {
  await page.getByLabel("Account address").fill(account);
  await button(page, "Continue").click();
}

test("a new user signs up, turns on TOTP, pays, loses the key and recovers", { timeout }, async () => {
  const { page, authenticator, close } = await openWallet();
  const { email, address: account } = await signUpByEmail(page);
  await turnOnAuthenticator(page);
  await useFaucet(page);
  await pay(page, "0.25");
  expect(await client.getBalance({ address: account }), "the fee was sponsored").toBe(parseEther("0.75"));

  const [ann, bob] = [newGuardian("ann"), newGuardian("bob")];
  await page.getByRole("link", { name: "Guardians" }).click();
  await see(page, "They need no wallet", "guardians-empty");
  await button(page, "Add email guardians").click();
  await page.getByLabel("Email addresses").fill(`Ann Lee <${ann}>, ${bob}`);
  await page.getByLabel("Your name").fill("Dana");
  await see(page, "Their email addresses become public", "add-email");
  await button(page, "Add and invite").click();
  expect(await page.locator("input[type=checkbox]:invalid:focus").count(), "the warning must be ticked").toBe(1);
  await page.getByLabel("I understand that their addresses become public").check();
  await submit(page, "Add and invite");
  await see(page, "This group cannot help you yet", "guardians-invited");
  expect(await answerMail(page, ann, "Accept")).toContain("Dana");
  await answerMail(page, bob, "Accept");
  for (const guardian of [ann, bob]) await row(page, guardian).getByText("Accepted").waitFor();
  expect(await getEmailRecovery(client, { account })).toMatchObject({ threshold: 2, acceptedWeight: 2 });
  const { owners: oldOwners } = await getRemainingAccess(client, { address: account });
  expect(oldOwners).toHaveLength(1);

  // The authenticator and its backup codes are gone, so the email alone no longer opens the account.
  await signOut(page);
  await signInByEmail(page, email);
  await heading(page, "One more step").waitFor();
  await link(page, "Recover an account").click();
  await see(page, "Used on this device", "name-account");
  await row(page, email).getByRole("button", { name: "Recover this account" }).click();
  await see(page, "Get a new key", "new-key");
  await button(page, "Create a passkey").click();
  await see(page, "2 of 2 must approve your new key", "ask");
  await button(page, "Email my guardians").click();
  await see(page, "0 of 2 approvals");

  const publicKey = await readNewKey(page);
  expect(await answerMail(page, ann, "Vote for this recovery"), "the mail shows the same key").toContain(publicKey);
  await page.reload();
  await row(page, ann).getByText("Approved").waitFor();
  await see(page, "1 of 2 approvals", "voting");
  await answerMail(page, bob, "Vote for this recovery");
  await see(page, /^(3 days|2 days 23 hours)$/, "waiting");

  await advanceTime(page, "1 day");
  await page.goto("/");
  await see(page, "Your recovery is not finished", "unfinished");
  await link(page, "See the recovery").click();
  await see(page, "1 day 23 hours");
  expect((await getRemainingAccess(client, { address: account })).owners).toEqual(oldOwners);

  await advanceTime(page, "1 week");
  await heading(page, "Your account is back").waitFor();
  await see(page, "2 guardians", "recovered");
  expect((await getRemainingAccess(client, { address: account })).owners).toEqual([]);
  const passkeys = await getPasskeys(client, { account });
  expect(passkeys.map(({ x, y }) => x + y.slice(2))).toEqual([publicKey]);
  await button(page, "Go to my account").click();
  expect(await readAddress(page)).toBe(account);
  await pay(page, "0.5");
  expect(await client.getBalance({ address: account })).toBe(parseEther("0.25"));

  // A device with nothing but the synced passkey finds the account, and the guardians' addresses.
  const other = await openWallet();
  for (const credential of await authenticator.list()) await other.authenticator.add(credential);
  await close();
  await button(other.page, "Sign in with a passkey").click();
  expect(await readAddress(other.page)).toBe(account);
  await goTo(other.page, "/guardians");
  for (const guardian of [ann, bob]) await row(other.page, guardian).getByText("Accepted").waitFor();
  await other.close();
});

// Each test goes on from the one before it.
describe("an account with both kinds of guardian", { timeout }, () => {
  type Person = OpenWallet & { address: Address };
  let owner: Person;
  /** A guardian with a passkey, and one with an email login. Neither has an account on chain yet. */
  let carol: Person;
  let dave: Person & { email: string };
  let seeker: OpenWallet;
  let account: Address;
  let firstLink: string;
  const [ann, bob, eve] = [newGuardian("ann"), newGuardian("bob"), newGuardian("eve")];
  const [alertEmail, seekerEmail] = [newEmail(), newEmail()];

  beforeAll(async () => {
    const first = await openWallet({ viewport: phone, colorScheme: "dark" });
    owner = { ...first, ...(await signUpByPasskey(first.page)) };
    account = owner.address;
    const second = await openWallet({ viewport: phone });
    carol = { ...second, ...(await signUpByPasskey(second.page)) };
    // She has long to wait, and the home page keeps the server busy.
    await goTo(carol.page, "/receive");
    const third = await openWallet({ colorScheme: "dark" });
    dave = { ...third, ...(await signUpByEmail(third.page)) };
    await signOut(dave.page);
    seeker = await openWallet({ viewport: phone, hash: "#/recover" });
  }, timeout);

  async function addWalletGuardian(guardian: Address) {
    await button(owner.page, "Add a wallet guardian").click();
    await owner.page.getByLabel("Their account address").fill(guardian);
    await submit(owner.page, "Add guardian");
  }

  async function remove(guardian: string, outcome: string) {
    await row(owner.page, guardian).getByRole("button", { name: "Remove" }).click();
    await see(owner.page, outcome, "remove-phone");
    await submit(owner.page, "Remove guardian");
  }

  async function askForLink(): Promise<string> {
    await button(seeker.page, "Get a link for my guardians").click();
    return seeker.page.getByLabel("Link for your guardians").inputValue();
  }

  async function pressApprove(page: Page) {
    await page.getByLabel("I have spoken to the owner").check();
    await button(page, "Approve recovery").click();
  }

  test("cannot be recovered before it has any", async () => {
    await nameAccount(seeker.page, ` ${account.toLowerCase()} `);
    await see(seeker.page, "This account has no guardians", "no-guardians");
  });

  test("the owner registers an alert, even before the account is deployed", async () => {
    const { page } = owner;
    await goTo(page, "/guardians");
    await button(page, "Add an alert").click();
    await page.getByLabel("Email address").fill(alertEmail);
    await see(page, "It is not published");
    await button(page, "Send a code").click();
    const { match: code } = await readMail(alertEmail, /^\s*(\d{8})$/m);
    await page.getByLabel("Code from the email").fill(String((Number(code) + 1) % 1e8).padStart(8, "0"));
    await button(page, "Turn on the alert").click();
    await see(page, "That is not the code in the latest mail", "alert-phone");
    await page.getByLabel("Code from the email").fill(`${code.slice(0, 4)} ${code.slice(4)}`);
    await submit(page, "Turn on the alert");
    await card(page, "Recovery alerts").getByText("On", { exact: true }).waitFor();
    expect(await client.getCode({ address: account })).toBeUndefined();
  });

  test("the owner adds and removes guardians, and sets how many must agree", async () => {
    const { page } = owner;
    await button(page, "Add a wallet guardian").click();
    await page.getByLabel("Their account address").fill(account);
    await button(page, "Add guardian").click();
    await see(page, "An account cannot be its own guardian", "add-wallet-phone");
    await submit(page, "Close");

    await addWalletGuardian(carol.address);
    await remove(carol.address, "Nobody will be left in this group");
    expect((await getRemainingAccess(client, { address: account })).executors).toEqual([]);
    await addWalletGuardian(carol.address);
    await addWalletGuardian(dave.address);
    const { guardians, threshold } = await getSocialRecovery(client, { account });
    expect([guardians.toSorted(), threshold]).toEqual([[carol.address, dave.address].sort(), 2]);

    await addEmailGuardians(page, ann);
    await button(page, "Add email guardians").click();
    await page.getByLabel("I understand that their addresses become public").check();
    for (const [text, refusal] of [
      [`${bob}\nnot-an-address`, "is not an email address"],
      [ann.toUpperCase(), "is a guardian already"],
      ["bob@example.com", "could never answer on this test network"],
    ] as const) {
      await page.getByLabel("Email addresses").fill(text);
      await button(page, "Add and invite").click();
      await see(page, refusal);
    }

    // The relayer is out of reach just when the guardians are on chain. Their codes must outlast a reload.
    await page.route("**/email-recovery/invitations", (route) => route.abort(), { times: 1 });
    await page.getByLabel("Email addresses").fill(`${bob}; ${eve}`);
    await button(page, "Add and invite").click();
    await see(page, "The guardians were added, but their invitations were not sent");
    await page.reload();
    await row(page, bob).getByRole("button", { name: "Send invitation" }).click();
    await answerMail(page, ann, "Accept");
    await answerMail(page, bob, "Accept");
    for (const guardian of [ann, bob]) await row(page, guardian).getByText("Accepted").waitFor();
    await see(page, "The two groups count separately", "guardians-phone");
    expect(await getEmailRecovery(client, { account })).toMatchObject({ threshold: 2, totalWeight: 3 });

    await card(page, "Email guardians").getByRole("button", { name: "Change" }).click();
    await dialog(page).getByRole("combobox").selectOption("3");
    await see(page, "Too few have accepted for that", "threshold-phone");
    await submit(page, "Save");
    expect(await getEmailRecovery(client, { account })).toMatchObject({ threshold: 3 });
    await remove(eve, "Afterwards, 2 of 2 must agree");
    expect(await getEmailRecovery(client, { account })).toMatchObject({ threshold: 2, totalWeight: 2 });
  });

  test("a link explains itself, and refuses damage, another network and a stranger", async () => {
    await button(seeker.page, "Create a passkey").click();
    firstLink = await askForLink();
    await button(seeker.page, "Email my guardians").click();
    await row(seeker.page, ann).waitFor();
    await see(seeker.page, "Either group is enough", "voting-phone");

    await carol.page.goto(firstLink.slice(0, -12));
    await see(carol.page, "This link is incomplete", "damaged-link");
    await carol.page.goto(firstLink.replace(`chain=${stack.chainId}`, "chain=1"));
    await see(carol.page, "This link is for another network");
    await owner.page.goto(firstLink);
    await see(owner.page, "You are not a guardian of this account");

    await carol.page.goto(firstLink);
    await see(carol.page, "the account and all the money in it", "approve-phone");
    expect(await card(carol.page, "What they ask").innerText()).toContain(await readNewKey(seeker.page));
    await dave.page.goto(firstLink);
    await see(dave.page, "What approving means", "approve-signed-out");
    await link(dave.page, "Sign in to approve").click();
    await signInByEmail(dave.page, dave.email);
    await button(dave.page, "Approve recovery").waitFor();
  });

  test("two undeployed guardians approve at once, and the new key starts the wait", async () => {
    for (const { address } of [carol, dave]) expect(await client.getCode({ address })).toBeUndefined();
    // Neither can see the other's approval, so neither starts the delay.
    await postDev("bundling", { paused: true });
    try {
      for (const { page } of [carol, dave]) {
        const sent = page.waitForResponse((reply) => /wallet_sendPreparedCalls/.test(reply.request().postData() ?? ""));
        await Promise.all([sent, pressApprove(page)]);
      }
    } finally {
      await postDev("bundling", { paused: false });
    }
    await see(seeker.page, "has yet to begin");
    await button(seeker.page, "Start the wait").click();
    await see(seeker.page, /^(3 days|2 days 23 hours)$/, "waiting-phone");
    const publicKey = await readNewKey(seeker.page);
    expect((await getSocialRecovery(client, { account })).pending).toMatchObject({ newOwner: { publicKey } });
    expect((await readMail(alertEmail, /Recovery started/)).text).toContain(publicKey);
  });

  test("the owner sees recoveries in both groups and cancels them, which ends the link", async () => {
    await answerMail(seeker.page, ann, "Vote for this recovery");
    await goTo(owner.page, "/");
    await owner.page.getByText("1 of the 2 email guardians needed has approved").waitFor();
    await see(owner.page, /It takes over in (3 days|2 days 23 hours)/, "banner-phone");
    expect(await listEmailRequests(client, { account })).toHaveLength(1);
    await button(owner.page, "Cancel recovery").click();
    await see(owner.page, "Recovery cancelled");
    expect(await listEmailRequests(client, { account })).toEqual([]);
    expect((await getSocialRecovery(client, { account })).pending).toBeUndefined();

    await see(carol.page, "This request is over");
    for (const group of ["Email guardians", "Wallet guardians"]) {
      await card(seeker.page, group).getByText("This request has ended").waitFor();
    }
    await expectAccessible(seeker.page);
    await button(seeker.page, "Forget this recovery").click();
    await seeker.page.getByText("This request has ended").first().waitFor({ state: "detached" });
  });

  test("wallet guardians give the account to another email login, and nobody holds ether", async () => {
    await startPlan(owner.page);
    await goTo(owner.page, "/");
    await goTo(seeker.page, "/");
    await signOut(seeker.page);
    await link(seeker.page, "Recover an account").click();
    await nameAccount(seeker.page, account);
    await link(seeker.page, "Use another email").click();
    await signInByEmail(seeker.page, seekerEmail);
    const secondLink = await askForLink();
    const newOwner: Address = await readNewKey(seeker.page);

    await carol.page.goto(secondLink);
    await pressApprove(carol.page);
    await see(carol.page, "You have approved");
    expect(await getSocialRecoveryApprovers(client, { account, newOwner })).toEqual([carol.address]);
    await seeker.page.reload();
    await see(seeker.page, "1 of 2 approvals");
    await see(owner.page, "1 of the 2 wallet guardians needed has approved");

    await dave.page.goto(secondLink);
    await pressApprove(dave.page);
    await see(dave.page, "Enough guardians have approved", "approved");
    expect((await getSocialRecovery(client, { account })).pending).toMatchObject({ newOwner, approvals: 2 });

    await advanceTime(seeker.page, "1 week");
    await see(owner.page, "it can take over at any moment");
    await seeker.page.goto("/");
    await link(seeker.page, "See the recovery").click();
    await see(seeker.page, "The wait is over", "ready-phone");
    await button(seeker.page, "Finish recovery").click();
    await heading(seeker.page, "Your account is back").waitFor();
    await row(seeker.page, "A recurring buy").getByText("tUSD every day").waitFor();
    await see(seeker.page, "4 guardians", "recovered-phone");
    expect(await getRemainingAccess(client, { address: account })).toMatchObject({
      owners: [newOwner],
      validators: [],
      executors: expect.arrayContaining([addresses.socialRecovery, addresses.emailRecovery]),
    });
    await see(owner.page, "This account has a new key");
    for (const address of [account, newOwner, carol.address, dave.address]) {
      expect(await client.getBalance({ address })).toBe(0n);
    }
  });

  test("the new owner's login opens the account anywhere, and finds the old owner's alert", async () => {
    await Promise.all([owner, carol, dave, seeker].map(({ close }) => close()));
    const { page } = await openWallet();
    await signInByEmail(page, seekerEmail);
    expect(await readAddress(page)).toBe(account);
    await goTo(page, "/guardians");
    await button(page, "Look for alerts from other devices").click();
    await card(page, "Recovery alerts").getByRole("button", { name: "Remove" }).click();
    await see(page, "This account has none", "guardians");
    await readMail(alertEmail, /Recovery alerts stopped/);
  });
});
