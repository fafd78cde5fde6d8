import { unescape as percentDecode } from "node:querystring";
import { HTTPException } from "hono/http-exception";
import { createTransport } from "nodemailer";
import { isMailAddress } from "../../../server/mail/address.js";
import { domain, selector } from "./testDomain.js";

export interface Draft {
  from: string;
  to: string;
  subject: string;
  text: string;
}

const timeoutMs = 10_000;

export const canSend = (address: string) => isMailAddress(address) && address.toLowerCase().endsWith(`@${domain}`);

/** The message that a mail program would open for a `mailto:` link. */
export function toDraft(from: string, mailto: string): Draft {
  if (!canSend(from)) {
    throw new HTTPException(400, {
      message: `The mailbox signs only for addresses at ${domain}, such as ann@${domain}.`,
    });
  }
  const url = URL.canParse(mailto) ? new URL(mailto) : undefined;
  const to = url?.protocol === "mailto:" ? percentDecode(url.pathname) : "";
  if (!url || !isMailAddress(to)) throw new HTTPException(400, { message: "That is no mailto: link to one address." });
  // In a mailto: link a plus sign is itself.
  const fields = new URLSearchParams(url.search.replaceAll("+", "%2B"));
  return {
    from,
    to,
    subject: fields.get("subject") ?? "",
    text: fields.get("body") ?? "Sent from the development mailbox.",
  };
}

/** Signs as the test domain, and delivers to the server's inbox on loopback. */
export async function sendAsGuardian(draft: Draft, privateKey: string, inboxPort: number): Promise<void> {
  const dkim = { domainName: domain, keySelector: selector, privateKey };
  const transport = createTransport({ host: "127.0.0.1", port: inboxPort, name: domain, ignoreTLS: true, dkim });
  try {
    await transport.sendMail({ ...draft, signal: AbortSignal.timeout(timeoutMs) });
  } catch (error) {
    throw new HTTPException(502, { message: `The server's inbox did not take it: ${(error as Error).message}` });
  }
}
