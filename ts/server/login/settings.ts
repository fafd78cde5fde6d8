import { z } from "zod";
import { listOf, origin, wholeNumber } from "../settings/fields.js";
import { SettingsError, type SettingsReader } from "../settings/SettingsReader.js";
import { isPrivateChannel } from "./loopback.js";
import { readProviders } from "./oauth/settings.js";

/** Stands in a list of origins for every port of this machine. */
export const anyLoopback = "loopback";

const loginOrigin = z.string().transform((text, context) => {
  const { data } = origin.safeParse(text);
  if (data && data !== "*" && isPrivateChannel(new URL(data))) return data;
  context.addIssue("takes only origins such as https://app.example.com: no *, no path, and http only on loopback");
  return z.NEVER;
});
const appOrigin = z.string().transform((text, context) => {
  if (text === anyLoopback) return text;
  const { data, error } = loginOrigin.safeParse(text);
  if (error) context.addIssue(error.issues[0]?.message as string);
  return data ?? z.NEVER;
});
const appName = z.string().regex(/^\P{Cc}{1,60}$/u, "must be at most 60 characters on one line");

/** Undefined while login is off. */
export function readLoginSettings(read: SettingsReader) {
  const url = read.one("MORTISE_LOGIN_URL", loginOrigin.optional());
  const settings = {
    origins: read.one("MORTISE_LOGIN_ORIGINS", listOf(appOrigin).default([])),
    name: read.one("MORTISE_LOGIN_NAME", appName.default("Mortise")),
    sessionDays: read.one("MORTISE_LOGIN_SESSION_DAYS", wholeNumber(1, 365).default(14)),
    mailsPerMailbox: read.one("MORTISE_LOGIN_MAILS_PER_MAILBOX", wholeNumber(1, 100_000).default(10)),
    mailsPerClient: read.one("MORTISE_LOGIN_MAILS_PER_CLIENT", wholeNumber(1, 1_000_000).default(60)),
    mailsPerHour: read.one("MORTISE_LOGIN_MAILS_PER_HOUR", wholeNumber(1, 10_000_000).default(10_000)),
    providers: readProviders(read),
  };
  if (url === undefined) return undefined;
  // With an endpoint, better-auth lets the environment overrule `telemetry: {enabled: false}`.
  if (read.family("BETTER_AUTH_TELEMETRY_ENDPOINT", z.string()).size > 0) {
    throw new SettingsError("BETTER_AUTH_TELEMETRY_ENDPOINT must not be set: Mortise sends no telemetry.");
  }
  return { url, ...settings };
}

export type LoginSettings = NonNullable<ReturnType<typeof readLoginSettings>>;
