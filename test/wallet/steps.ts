import { randomUUID } from "node:crypto";
import type { Page } from "playwright-core";
import { type Address, getAddress } from "viem";
import { readMail } from "./harness.js";

export const newEmail = () => `${randomUUID().slice(0, 8)}@example.com`;

export const button = (page: Page, name: string) => page.getByRole("button", { name, exact: true });
export const heading = (page: Page, name: string) => page.getByRole("heading", { name, exact: true });

/** Opens a page without reloading, as a link in the menu does. */
export async function goTo(page: Page, path: string): Promise<void> {
  await page.evaluate((hash) => window.location.assign(hash), `#${path.replace(/^#/, "")}`);
}

/** The open account's address. It leaves the wallet on the home page. */
export async function readAddress(page: Page): Promise<Address> {
  await goTo(page, "/");
  const address = page.getByRole("region", { name: "Your balance" }).locator(".address");
  return getAddress((await address.getAttribute("title")) ?? "");
}

/** From the sign-in page up to the mailed code. An authenticator may be asked for next. */
export async function signInByEmail(page: Page, email: string): Promise<void> {
  await page.getByLabel("Email", { exact: true }).fill(email);
  await button(page, "Email me a code").click();
  await page.getByLabel("Code from the email").fill((await readMail(email, /^\d{6}$/m)).match);
  await button(page, "Sign in").click();
  await heading(page, "Check your email").waitFor({ state: "detached" });
}

export async function signUpByEmail(page: Page, email = newEmail()) {
  await signInByEmail(page, email);
  return { email, address: await readAddress(page) };
}

export async function signUpByPasskey(page: Page) {
  await button(page, "Create an account with a passkey").click();
  return { address: await readAddress(page) };
}

export async function signOut(page: Page): Promise<void> {
  if (await button(page, "More").isVisible()) await button(page, "More").click();
  await button(page, "Sign out").click();
  await heading(page, "Sign in").waitFor();
}

async function pressTestTool(page: Page, name: string, outcome: string): Promise<void> {
  await button(page, "Test tools").click();
  const tools = page.getByRole("dialog", { name: "Test tools" });
  await tools.getByRole("button", { name }).click();
  await tools.getByText(outcome).waitFor();
  await tools.getByRole("button", { name: "Close" }).click();
}

export function useFaucet(page: Page): Promise<void> {
  return pressTestTool(page, "Add test money", "Test money added.");
}

export function advanceTime(page: Page, leap: "1 hour" | "1 day" | "1 week"): Promise<void> {
  return pressTestTool(page, leap, "The clock moved ahead");
}
