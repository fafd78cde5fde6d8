import { isIP } from "node:net";
import addressparser from "nodemailer/lib/addressparser";
import { z } from "zod";
import { wholeNumber } from "../settings/fields.js";
import { SettingsError, type SettingsReader } from "../settings/SettingsReader.js";
import { isMailAddress, mailAddress } from "./address.js";

const smtpUrl = z.string().transform((text, context) => {
  try {
    const url = new URL(text);
    if (!/^smtps?:\/\/[^\s/?#]+\/?$/i.test(text) || !url.hostname) throw new RangeError();
    const secure = url.protocol === "smtps:";
    return {
      host: url.hostname.replace(/^\[|\]$/g, "").toLowerCase(),
      port: Number(url.port || (secure ? 465 : 587)),
      secure,
      auth: url.username
        ? { user: decodeURIComponent(url.username), pass: decodeURIComponent(url.password) }
        : undefined,
    };
  } catch {
    context.addIssue(
      "must be smtp://user:password@host:port or smtps://…, with no query, and any /, ?, # or % in the password percent-encoded",
    );
    return z.NEVER;
  }
});

const sender = z.string().transform((text, context) => {
  const [first, ...others] = addressparser(text, { flatten: true });
  if (first && isMailAddress(first.address) && others.length === 0 && !/\p{Cc}/u.test(text)) return first;
  context.addIssue("must be one address, such as mail@example.com or Example <mail@example.com>");
  return z.NEVER;
});

const host = z.string().refine((text) => text === "localhost" || isIP(text), "must be an IP address or localhost");
const token = z
  .string()
  .regex(/^[!-~]{32,}$/, "must be 32 or more characters without spaces: try `openssl rand -hex 32`");

function readOutgoing(read: SettingsReader) {
  const smtp = read.one("MORTISE_SMTP_URL", smtpUrl.optional());
  const from = read.one("MORTISE_MAIL_FROM", sender.optional());
  const perHour = read.one("MORTISE_MAIL_PER_HOUR", wholeNumber(1, 100_000).default(20));
  if (smtp && !from) throw new SettingsError("MORTISE_MAIL_FROM is not set, and MORTISE_SMTP_URL needs it.");
  return smtp && from && { smtp, from, perHour };
}

function readInbox(read: SettingsReader) {
  const address = read.one("MORTISE_INBOX_ADDRESS", mailAddress.optional());
  const inbox = {
    port: read.one("MORTISE_INBOX_PORT", wholeNumber(0, 65_535).optional()),
    host: read.one("MORTISE_INBOX_HOST", host.default("127.0.0.1")),
    token: read.one("MORTISE_INBOX_TOKEN", token.optional()),
    certFile: read.one("MORTISE_INBOX_TLS_CERT", z.string().optional()),
    keyFile: read.one("MORTISE_INBOX_TLS_KEY", z.string().optional()),
    maxBytes: read.one("MORTISE_INBOX_MAX_BYTES", wholeNumber(1024, 2 ** 25).default(2 ** 19)),
    maxConnections: read.one("MORTISE_INBOX_MAX_CONNECTIONS", wholeNumber(1, 10_000).default(100)),
  };
  if (!inbox.certFile !== !inbox.keyFile) {
    throw new SettingsError("MORTISE_INBOX_TLS_CERT and MORTISE_INBOX_TLS_KEY must be set together.");
  }
  const hasWayIn = inbox.port !== undefined || inbox.token !== undefined;
  if (hasWayIn && !address) throw new SettingsError("MORTISE_INBOX_ADDRESS is not set, and the inbox needs it.");
  if (address && !hasWayIn) {
    throw new SettingsError(
      "MORTISE_INBOX_ADDRESS needs MORTISE_INBOX_PORT or MORTISE_INBOX_TOKEN, or no mail arrives.",
    );
  }
  return address === undefined ? undefined : { address, ...inbox };
}

/** Each half is undefined while it is off. */
export function readMailSettings(read: SettingsReader) {
  return { outgoing: readOutgoing(read), inbox: readInbox(read) };
}

export type OutgoingSettings = NonNullable<ReturnType<typeof readOutgoing>>;
export type InboxSettings = NonNullable<ReturnType<typeof readInbox>>;
