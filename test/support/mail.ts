import { generateKeyPairSync } from "node:crypto";
import { dkimSign } from "mailauth/lib/dkim/sign.js";
import { dkimVerify } from "mailauth/lib/dkim/verify.js";

// Messages are binary strings or buffers, so that they can hold any byte.

export type Draft = {
  from: string;
  subject: string;
  /** Whole fields, which go below the usual ones. */
  headers?: string[];
  body?: string;
};

export type SignOptions = {
  canonicalization?: string;
  algorithm?: string;
  /** The names of the fields to sign. Defaults to mailauth's list. */
  signed?: string[];
  maxBodyLength?: number;
};

export type MailProvider = ReturnType<typeof createMailProvider>;

let drafts = 0;

export function compose({ from, subject, headers = [], body = "Sent from a link.\r\n" }: Draft): Buffer {
  const fields = [
    `From: ${from}`,
    "To: recovery@wallet.example",
    `Subject: ${subject}`,
    "Date: Mon, 12 Aug 2024 15:21:20 +0900",
    `Message-ID: <${++drafts}@mail.example>`,
    ...headers,
  ];
  return Buffer.from(`${fields.join("\r\n")}\r\n\r\n${body}`, "latin1");
}

/** A domain that signs with `mailauth` and a fresh key. Its resolver knows that key alone, and never asks DNS. */
export function createMailProvider(domain: string, { selector = "s1", bits = 2048, ed25519 = false } = {}) {
  const pair = ed25519 ? generateKeyPairSync("ed25519") : generateKeyPairSync("rsa", { modulusLength: bits });
  const der = pair.publicKey.export({ type: "spki", format: "der" });
  const record = `v=DKIM1; k=${ed25519 ? "ed25519" : "rsa"}; p=${(ed25519 ? der.subarray(-32) : der).toString("base64")}`;
  const key = { signingDomain: domain, selector, privateKey: pair.privateKey.export({ type: "pkcs8", format: "pem" }) };

  async function sign(message: Buffer, { signed, ...options }: SignOptions = {}): Promise<Buffer> {
    // mailauth's types ask for an array, but its code reads only a string.
    const headerList = signed?.join(":") as string[] | undefined;
    const { signatures, errors } = await dkimSign(message, {
      ...key,
      headerList,
      // Without this mailauth reads the clock twice, and may write another t= than it signed.
      signTime: new Date(),
      signatureData: [{ ...key, ...options }],
    });
    if (errors.length > 0) throw new Error(`mailauth could not sign: ${JSON.stringify(errors)}`);
    return Buffer.concat([Buffer.from(signatures, "latin1"), message]);
  }

  return {
    ...pair,
    domain,
    selector,
    record,
    sign,
    send: (draft: Draft, options?: SignOptions) => sign(compose(draft), options),
    resolveKey: (asked: string, name: string) => (asked === domain && name === selector ? record : undefined),
  };
}

/** What `mailauth` makes of a message's first signature, if `record` is its key. */
export async function verifyWithMailauth(eml: Buffer, record: string) {
  const { results } = await dkimVerify(eml, { resolver: async () => [[record]] });
  const [{ status, signingHeaders }] = results as unknown as [
    { status: { result: string }; signingHeaders: { canonicalizedHeader: string } },
  ];
  return {
    result: status.result,
    header: `0x${Buffer.from(signingHeaders.canonicalizedHeader, "base64").toString("hex")}`,
  };
}
