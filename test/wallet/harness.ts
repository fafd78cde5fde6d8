import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import type { AxeResults } from "axe-core";
import { type Browser, type CDPSession, chromium, type Page } from "playwright-core";
import type { Address } from "viem";
import { afterAll, afterEach, expect, inject, vi } from "vitest";
import { findChromium, noChromium } from "../../scripts/lib/chromium.mjs";
import { root } from "../../scripts/lib/run.mjs";
import type { Message } from "../../ts/cli/dev/mailbox/Messages.js";

/** What the tests use of stack.json. */
export interface Stack {
  chainId: number;
  rpcUrl: string;
  bundlerUrl: string;
  serverUrl: string;
  walletUrl: string;
  adminKey: string;
  apiKey: string;
  policyId: string;
  mailbox: { url: string; domain: string; curator: Address; inboxAddress: string };
  prices: { url: string; provider: Address };
  tokens: { dollar: Address; ether: Address };
  uniswap: { factory: Address; router: Address; pool: Address; fee: number };
  paymasters: Record<string, Address>;
  contracts: Record<string, Address>;
}

declare module "vitest" {
  interface ProvidedContext {
    stack: Stack;
  }
}

export interface WalletOptions {
  viewport?: { width: number; height: number };
  colorScheme?: "light" | "dark";
  /** Such as "#/recover". */
  hash?: string;
}

export type OpenWallet = Awaited<ReturnType<typeof openWallet>>;

export const stack = inject("stack");
export const phone = { width: 390, height: 844 };
export const desktop = { width: 1280, height: 800 };

const patienceMs = 45_000;
/** The address bar's pages cost a second for each window. This replaces Playwright's list, from which the rest come. */
const unwantedFeatures = [
  ["WebUIOmniboxPopup", "WebUIOmniboxAimPopup", "WebUIOmniboxFullPopup", "PreloadTopChromeWebUI"],
  ["AvoidUnnecessaryBeforeUnloadCheckSync", "DestroyProfileOnBrowserClose", "HttpsUpgrades", "PaintHolding"],
].flat();
const axeSource = readFileSync(createRequire(import.meta.url).resolve("axe-core/axe.min.js"), "utf8");

let browser: Promise<Browser> | undefined;
const openPages = new Set<Page>();
/** Uncaught errors and breaches of the content security policy, in any page since the last test ended. */
const problems: string[] = [];

afterEach(async ({ task }) => {
  if (task.result?.state === "fail") {
    const name = `failed-${task.name.replace(/\W+/g, "-").slice(0, 60)}`;
    await Promise.allSettled([...openPages].map((page, index) => savePicture(page, `${name}-${index}`)));
  }
  expect(problems.splice(0), "errors in the page").toEqual([]);
});

afterAll(async () => {
  await (await browser)?.close();
}, 60_000);

export function launch(): Promise<Browser> {
  const executablePath = findChromium();
  if (!executablePath) throw new Error(noChromium);
  // Whatever a page or the browser itself asks for, only this machine can be reached.
  const args = [
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1",
    `--disable-features=${unwantedFeatures}`,
  ];
  return chromium.launch({ executablePath, args, timeout: 120_000 });
}

/** The wallet on a new device, with its own cookies, storage and passkeys. It lasts until `close` or the file's end. */
export async function openWallet({ viewport = desktop, colorScheme = "light", hash = "" }: WalletOptions = {}) {
  browser ??= launch();
  const context = await (await browser).newContext({
    baseURL: stack.walletUrl,
    viewport,
    colorScheme,
    locale: "en-US",
    timezoneId: "UTC",
    reducedMotion: "reduce",
    permissions: ["clipboard-read", "clipboard-write"],
  });
  context.setDefaultTimeout(patienceMs);
  context.on("weberror", (event) => problems.push(event.error().stack ?? event.error().message));
  await context.exposeFunction("reportViolation", (text: string) => problems.push(text));
  await context.addInitScript(`document.addEventListener("securitypolicyviolation", (event) =>
    reportViolation(event.effectiveDirective + " blocked " + event.blockedURI + " in " + event.sourceFile))`);

  const page = await context.newPage();
  openPages.add(page);
  page.on("close", () => openPages.delete(page));
  const authenticator = await addAuthenticator(await context.newCDPSession(page));
  await page.goto(`/${hash}`);
  return { page, stack, authenticator, close: () => context.close() };
}

/** A device's own authenticator, whose user always consents. */
async function addAuthenticator(session: CDPSession) {
  await session.send("WebAuthn.enable");
  const { authenticatorId } = await session.send("WebAuthn.addVirtualAuthenticator", {
    options: {
      protocol: "ctap2",
      transport: "internal",
      hasResidentKey: true,
      hasUserVerification: true,
      isUserVerified: true,
    },
  });
  const list = async () => (await session.send("WebAuthn.getCredentials", { authenticatorId })).credentials;
  return {
    list,
    /** As when passkeys sync from another device. */
    add: (credential: Awaited<ReturnType<typeof list>>[number]) =>
      session.send("WebAuthn.addCredential", { authenticatorId, credential }),
    /** As when the device is lost. */
    clear: () => session.send("WebAuthn.clearCredentials", { authenticatorId }),
    setUserVerified: (isUserVerified: boolean) =>
      session.send("WebAuthn.setUserVerified", { authenticatorId, isUserVerified }),
  };
}

/** Fails on anything that axe calls serious or critical in the page as it is now. */
export async function expectAccessible(page: Page): Promise<void> {
  if (await page.evaluate('typeof axe === "undefined"')) await page.evaluate(axeSource);
  // Without `preload`, axe fetches no style sheet, which the page's policy might refuse.
  const violations = await page.evaluate<AxeResults["violations"]>(
    'axe.run({ resultTypes: ["violations"], preload: false }).then((results) => results.violations)',
  );
  const serious = violations
    .filter(({ impact }) => impact === "serious" || impact === "critical")
    .flatMap(({ id, nodes }) => nodes.map(({ html, failureSummary }) => `${id}: ${html}\n${failureSummary}`));
  expect(serious, `accessibility of ${page.url()}`).toEqual([]);
}

const mailRead = new Set<string>();

/**
 * Waits for a mail to `address` whose subject or text matches, and that no earlier call has returned. `match` is the
 * pattern's first group, or else all that it matched.
 */
export function readMail(address: string, pattern: RegExp): Promise<Message & { match: string }> {
  async function find() {
    const response = await fetch(`${stack.mailbox.url}/messages?address=${encodeURIComponent(address)}`);
    const { messages } = (await response.json()) as { messages: Message[] };
    for (const message of messages.filter(({ id, folder }) => folder === "inbox" && !mailRead.has(id))) {
      const found = pattern.exec(`${message.subject}\n${message.text}`);
      if (!found) continue;
      mailRead.add(message.id);
      return { ...message, match: found[1] ?? found[0] };
    }
    throw new Error(`No new mail to ${address} matches ${pattern}. It has: ${messages.map(({ subject }) => subject)}`);
  }
  return vi.waitFor(find, { timeout: patienceMs, interval: 200 });
}

/** Under MORTISE_TEST_SCREENSHOTS, saves the whole page as .cache/screenshots/NAME.png. */
export async function screenshot(page: Page, name: string): Promise<void> {
  if (process.env.MORTISE_TEST_SCREENSHOTS) await savePicture(page, name);
}

async function savePicture(page: Page, name: string): Promise<void> {
  // Playwright would hide the caret with a style of its own.
  await page.screenshot({ path: join(root, ".cache/screenshots", `${name}.png`), fullPage: true, caret: "initial" });
}

/** Calls one of the `/dev` routes. */
export async function postDev(route: "faucet" | "time" | "bundling", body: object): Promise<unknown> {
  const response = await fetch(`${stack.serverUrl}/dev/${route}`, { method: "POST", body: JSON.stringify(body) });
  if (!response.ok) throw new Error(`/dev/${route} answered ${response.status}: ${await response.text()}`);
  return response.json();
}
