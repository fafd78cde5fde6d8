import { type Address, getAddress, numberToHex } from "viem";
import { assertCount, assertNonZeroAddress, assertTime } from "../../sdk/errors/assertions.js";
import { InvalidArgumentError } from "../../sdk/errors/base.js";
import { parsePermissions } from "../../sdk/sessions/parsePermissions.js";
import type { Permission } from "../../sdk/sessions/permissions.js";

/** What an app asks a wallet to grant. Give one of `expirySec` and `durationSec`. */
export type SessionRequest = {
  /** What the app calls itself. Nothing checks it, and it is not signed. */
  name?: string | undefined;
  key: Address;
  permissions: readonly Permission[];
  /** The session's last second, by the chain's clock. */
  expirySec?: number | undefined;
  /** How long it lasts from the moment that the user is asked. */
  durationSec?: number | undefined;
  paymaster?: Address | undefined;
  /** If given, a wallet that is on another chain or account refuses. */
  chainId?: number | undefined;
  account?: Address | undefined;
  /** Where the user can take the grant. It must use HTTPS, or be on the user's own computer. */
  redirectUrl?: string | undefined;
};

const maxTextLength = 32_768;
const maxNameLength = 64;
const loopbackHosts = ["localhost", "127.0.0.1", "[::1]"];

const checks: { [field in keyof SessionRequest]-?: (argument: string, value: unknown) => void } = {
  name(argument, value) {
    if (typeof value === "string" && value.length <= maxNameLength) return;
    throw new InvalidArgumentError(argument, `must be text of up to ${maxNameLength} characters.`);
  },
  key: assertNonZeroAddress,
  permissions: (_, value) => parsePermissions(value as Permission[]),
  expirySec: assertTime,
  durationSec: (argument, value) => assertCount(argument, value, 32),
  paymaster: assertNonZeroAddress,
  chainId: (argument, value) => assertCount(argument, value, 53),
  account: assertNonZeroAddress,
  redirectUrl: assertRedirectUrl,
};

/** For an app: the link that opens a wallet's consent screen. The request is in the fragment, so no server sees it. */
export function toSessionRequestUrl({ walletUrl, ...request }: SessionRequest & { walletUrl: string }): string {
  const json = JSON.stringify(checkSessionRequest(request), (_, value) =>
    typeof value === "bigint" ? numberToHex(value) : value,
  );
  return new URL(`#/sessions?${new URLSearchParams({ request: json })}`, walletUrl).href;
}

/** For a wallet: reads a request from its JSON or from its link. */
export function parseSessionRequest(text: string): SessionRequest {
  if (text.length > maxTextLength) throw new InvalidArgumentError("request", "is too long.");
  const trimmed = text.trim();
  const json = trimmed.startsWith("{") ? trimmed : new URLSearchParams(trimmed.split("#/sessions?")[1]).get("request");
  let request: unknown;
  try {
    request = JSON.parse(json ?? "");
  } catch {
    throw new InvalidArgumentError("request", "is not an app's request or link, or a part of it is missing.");
  }
  return checkSessionRequest(request);
}

/** It refuses unknown fields, since a misspelt restriction would otherwise grant more than was meant. */
export function checkSessionRequest(value: unknown): SessionRequest {
  if (typeof value !== "object" || value === null) throw new InvalidArgumentError("request", "must be an object.");
  const fields: Record<string, unknown> = { ...value };
  const unknown = Object.keys(fields).find((field) => !Object.hasOwn(checks, field));
  if (unknown !== undefined) throw new InvalidArgumentError(unknown.slice(0, 32), "is not a field of a request.");
  for (const [field, check] of Object.entries(checks)) {
    if (fields[field] !== undefined || field === "key" || field === "permissions") check(field, fields[field]);
  }
  const request = value as SessionRequest;
  if ((request.expirySec === undefined) === (request.durationSec === undefined)) {
    throw new InvalidArgumentError("request", "needs one of `expirySec` and `durationSec`.");
  }
  return { ...request, key: getAddress(request.key) };
}

export function assertRedirectUrl(argument: string, value: unknown): asserts value is string {
  const url = typeof value === "string" && URL.canParse(value) ? new URL(value) : undefined;
  const isSecure = url?.protocol === "https:" || (url?.protocol === "http:" && loopbackHosts.includes(url.hostname));
  if (isSecure && !url.username && !url.password) return;
  throw new InvalidArgumentError(argument, "must be an https URL, or an http one on localhost, with no user name.");
}
