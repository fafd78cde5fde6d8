import { canonicalMailbox } from "../../../sdk/recovery/email/invitations.js";
import { triesPerCode } from "../Engine.js";
import type { Limit } from "../Limits.js";
import type { LoginSettings } from "../settings.js";

const hour = 3600;

/** Always in this order, so that two requests cannot deadlock. */
export function mailLimits(settings: LoginSettings, client: string, email: string): Limit[] {
  const limit = (name: string, max: number, whose: string): Limit => ({
    name,
    max,
    seconds: hour,
    code: "TOO_MANY_EMAILS",
    message: (wait) => `Too many sign-in emails were asked for ${whose}. Try again in ${wait}.`,
  });
  return [
    limit(`mail:client:${client}`, settings.mailsPerClient, "from your network"),
    limit(`mail:mailbox:${canonicalMailbox(email)}`, settings.mailsPerMailbox, "at this address"),
    limit("mail:all", settings.mailsPerHour, "on this server"),
  ];
}

export function guessLimits(settings: LoginSettings, client: string, email: string): Limit[] {
  const code = "TOO_MANY_ATTEMPTS";
  return [
    // Bounds how many addresses one client can try, lock, or make a counter for.
    {
      name: `guess:client:${client}`,
      max: settings.mailsPerClient * triesPerCode,
      seconds: hour,
      code,
      message: (wait) => `Too many wrong codes were entered from your network. Try again in ${wait}.`,
    },
    // Ten guesses a day at one in a million. Anyone can spend them, so links, which cannot be guessed, still work.
    {
      name: `guess:address:${email}`,
      max: 10,
      seconds: 24 * hour,
      code,
      message: (wait) => `Too many wrong codes were entered. Sign in with an emailed link, or try again in ${wait}.`,
    },
  ];
}
