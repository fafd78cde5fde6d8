import { eq } from "drizzle-orm";
import addressparser from "nodemailer/lib/addressparser";
import { hexToBytes } from "viem";
import { readSignedEmail, type SignedEmail } from "../../sdk/index.js";
import { toOctets } from "../../sdk/recovery/mail/octets.js";
import { parseSignedHeader } from "../../sdk/recovery/mail/signedHeader.js";
import type { Context } from "./context.js";
import { emailMessages, type MessageRow } from "./tables.js";

/** The sender chooses how many signatures there are, and each look-up can take seconds. */
const maxLookups = 3;

/** Checks that the sender's domain signed the message. Throws an `EmailError` if not, and a `Postponement` if DNS is down. */
export async function authenticate({ db, findRecord }: Context, message: MessageRow, eml: Buffer) {
  if (message.record) return { signed: await readSignedEmail({ eml, key: message.record }), record: message.record };

  let [lookups, record] = [0, ""];
  let outage: unknown;
  async function resolveKey(domain: string, selector: string) {
    if (++lookups > maxLookups) return undefined;
    try {
      record = (await findRecord(domain, selector)) ?? "";
      return record;
    } catch (error) {
      outage = error;
      return undefined;
    }
  }
  const signed = await readSignedEmail({ eml, resolveKey }).catch((error) => {
    throw outage ?? error;
  });
  await db.update(emailMessages).set({ record }).where(eq(emailMessages.id, message.id));
  return { signed, record };
}

/** Anyone can pass on a signed message. Only its signed recipients show that it was written to us. */
export function isAddressedTo(inbox: string, { header }: Pick<SignedEmail, "header">): boolean {
  return parseSignedHeader(toOctets(hexToBytes(header)))
    .fields.filter(({ name }) => name === "to" || name === "cc")
    .flatMap(({ value }) => addressparser(value, { flatten: true }))
    .some(({ address }) => address?.toLowerCase() === inbox.toLowerCase());
}
