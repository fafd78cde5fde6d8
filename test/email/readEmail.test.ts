import { createHash, createPublicKey, generateKeyPairSync, type KeyObject, sign } from "node:crypto";
import { keccak256, toBytes, toHex } from "viem";
import { describe, expect, test } from "vitest";
import { canonicalizeHeader } from "../../ts/sdk/recovery/mail/canonicalize.js";
import { type Field, parseFields } from "../../ts/sdk/recovery/mail/fields.js";
import {
  parseDkimRecord,
  type RawEmail,
  readGuardianEmail,
  readSignedEmail,
} from "../../ts/sdk/recovery/mail/index.js";
import { compose, createMailProvider, type Draft, verifyWithMailauth } from "../support/mail.js";
import { noRealMail, realMail } from "./realMail.js";
import { savedForms } from "./savedForms.js";

const provider = createMailProvider("mail.example");
const relay = createMailProvider("relay.example");
const weak = createMailProvider("mail.example", { selector: "old", bits: 1024 });
const edwards = createMailProvider("mail.example", { selector: "ed", ed25519: true });

const draft: Draft = { from: "alice@mail.example", subject: "Recover it" };
const utf8 = (text: string) => Buffer.from(text).toString("latin1");
const edit = (eml: Buffer, from: string | RegExp, to: string) =>
  Buffer.from(eml.toString("latin1").replace(from, to), "latin1");
const prepend = (field: string, eml: Buffer) => edit(eml, /^/, `${field}\r\n`);

const read = async (eml: RawEmail | Promise<RawEmail>) =>
  readGuardianEmail({
    eml: await eml,
    resolveKey: (...name) => provider.resolveKey(...name) ?? relay.resolveKey(...name) ?? weak.resolveKey(...name),
  });
const readDraft = (changes: Partial<Draft>) => read(provider.send({ ...draft, ...changes }));

async function expectRefusal(result: Promise<unknown>, code: string, cause: string) {
  await expect(result).rejects.toMatchObject({ code, shortMessage: expect.stringContaining(cause) });
}

describe("the signed bytes", () => {
  test.each(["relaxed/relaxed", "relaxed/simple", "simple/relaxed", "simple/simple"])(
    "are mailauth's under %s, however the file was saved",
    async (canonicalization) => {
      const eml = await provider.send(
        {
          from: utf8("Zoë  Müller <Zoe@Mail.Example>"),
          subject: " Recover\r\n\tit  ",
          headers: ["Cc: first@mail.example", "CC:\tsecond@mail.example"],
          body: utf8("Grüße \t\r\n\r\nFrom  me\r\n\r\n"),
        },
        { canonicalization },
      );
      const { result, header } = await verifyWithMailauth(eml, provider.record);
      expect(result).toBe("pass");
      for (const [form, file] of Object.entries(savedForms(eml))) {
        expect(await read(file), form).toMatchObject({
          header,
          domain: "mail.example",
          selector: "s1",
          sender: "zoe@mail.example",
          command: "Recover it",
        });
      }
    },
  );

  test("keep bytes that are not UTF-8", async () => {
    const eml = await provider.send({ ...draft, from: "Andr\xc9 <alice@mail.example>", body: "\xff\xa0\r\n" });
    expect((await read(eml)).header).toContain(Buffer.from("Andr\xc9 <", "latin1").toString("hex"));
  });

  // mailauth does take it for white space, so it is no reference here.
  test("keep the byte 0xa0, which is no white space to DKIM", () => {
    const fields = parseFields("DKIM-Signature: b=1\r\nTo: \xa0 \xa0 ");
    const header = canonicalizeHeader(fields, { signature: fields[0] as Field, names: ["to"], method: "relaxed" });
    expect(header).toBe("to:\xa0 \xa0\r\ndkim-signature:b=");
  });

  test.each(["relaxed/relaxed", "simple/simple"])("cover an empty body under %s", async (canonicalization) => {
    const eml = await provider.send({ ...draft, body: "" }, { canonicalization });
    expect((await read(eml)).command).toBe("Recover it");
    expect((await read(eml.toString().trimEnd())).command).toBe("Recover it");
  });

  test("take repeated fields from the bottom up, and nothing for an oversigned one", async () => {
    const emptyBodyHash = "frcCV1k9oG9oKj3dpUqdJg1PxRT2RSN/XKdLCPjaYaY=";
    const field = (b: string) =>
      `DKIM-Signature: v=1; a=rsa-sha256; b=${b}; d=mail.example; s=s1; bh=${emptyBodyHash};\r\n h=Cc:From:cc : from:Subject:Bcc`;
    const header = `Cc: 3\r\nFrom: alice@mail.example\r\nCc: 2\r\nSubject: Hi\r\n${field("")}`;
    const b = sign("sha256", Buffer.from(header), provider.privateKey).toString("base64");
    const eml = `${field(b)}\r\nCc: 1\r\nSubject: Hi\r\nCc: 2\r\nFrom: alice@mail.example\r\nCc: 3\r\n\r\n`;

    expect((await read(eml)).header).toBe(toHex(header));
    await expectRefusal(read(`Bcc: added\r\n${eml}`), "DKIM_BAD_SIGNATURE", "a signed header was changed");
  });

  test("come from the one signature, among several, that the verifier can use", async () => {
    const own = await provider.send(draft);
    const eml = await relay.sign(await edwards.sign(await weak.sign(own)));
    expect(await read(eml)).toEqual(await read(own));
  });
});

describe("EML-1: the sender", () => {
  test.each([
    "<Alice@MAIL.example>",
    "Alice B. Smith <alice@mail.example>",
    '"bob@mail.example" <alice@mail.example>',
    '"Smith, \\"A\\" <bob@mail.example>" <alice@mail.example>',
    "(<bob@mail.example> (nested)) alice@mail.example (Alice)",
    "=?utf-8?B?PGJvYkBtYWlsLmV4YW1wbGU+?=\r\n <alice@mail.example>",
  ])("of %j is Alice", async (from) => {
    expect((await readDraft({ from })).sender).toBe("alice@mail.example");
  });

  test.each([
    ["alice@mail.example, bob@mail.example", "list"],
    ["Friends: alice@mail.example;", "group"],
    ["<bob@mail.example> <alice@mail.example>", "one <address>"],
    ["<alice@mail.example> Bob", "one <address>"],
    ['"Bob <alice@mail.example>', "open"],
    ['"alice"@mail.example', "plain ASCII address"],
    ["<bob@other.example@mail.example>", "plain ASCII address"],
  ])("of %j is refused", (from, cause) => expectRefusal(readDraft({ from }), "EMAIL_INVALID_FROM", cause));

  test("must be at the very domain that signed", async () => {
    await expectRefusal(read(relay.send(draft)), "DKIM_DOMAIN_MISMATCH", '"relay.example" signed');
    await expectRefusal(readDraft({ from: "alice@eu.mail.example" }), "DKIM_DOMAIN_MISMATCH", "eu.mail.example");
  });
});

describe("EML-6: the subject", () => {
  test.each([
    "=?UTF-8?Q?Recover_it?=",
    "=?utf-8?q?Rec?=\r\n =?ISO-8859-1?b?b3Zlcg==?= it",
    "Recover =?windows-1252?Q?=20=69t?=",
  ])("%j is decoded", async (subject) => {
    expect((await readDraft({ subject })).command).toBe("Recover it");
  });

  test.each([
    ["=?utf-16?B?AEE=?=", '"utf-16"'],
    ["=?utf-8?Q?a=4?=", "malformed"],
    ["=?utf-8?B?QQ=Q?=", "malformed"],
    ["=?utf-8?Q?Recover=C2=A0it?=", "printable ASCII"],
    [`Accept Code ${"0".repeat(64)}`, "code of zero"],
  ])("%j is refused", (subject, cause) => expectRefusal(readDraft({ subject }), "EMAIL_INVALID_SUBJECT", cause));

  test("gives up an invitation code only at its very end", async () => {
    const digits = "Ab".repeat(32);
    expect(await readDraft({ subject: `Accept code ${digits}` })).toMatchObject({
      command: "Accept",
      code: `0x${"ab".repeat(32)}`,
    });
    for (const subject of [`Accept Code ${digits} no`, `Accept Code ${digits}0`, `Accept CODE ${digits}`]) {
      expect(await readDraft({ subject })).toMatchObject({ command: subject, code: undefined });
    }
  });

  test.each([
    "In-Reply-To: <1@mail.example>",
    "References: <1@mail.example>",
    "Auto-Submitted: auto-replied",
    "Precedence: Bulk",
    "X-Autoreply: yes",
    "X-Autorespond: yes",
    "Content-Type: Multipart/Report; report-type=delivery-status",
    "Return-Path: <>",
  ])("approves nothing beside %j, even where that is unsigned", async (field) => {
    const eml = prepend(field, await provider.send(draft));
    await expectRefusal(read(eml), "EMAIL_IS_RESPONSE", `The ${field.split(":")[0]} header`);
    expect((await readSignedEmail({ eml, key: provider.record })).subject).toBe("Recover it");
  });

  test("counts beside Auto-Submitted: no", async () => {
    expect((await readDraft({ headers: ["Auto-Submitted: No (typed)"] })).command).toBe("Recover it");
  });
});

describe("EML-2: a message is refused, with the cause,", () => {
  test.each(["From", "Subject"])("for a second %s, signed or not", async (name) => {
    const field = `${name.toUpperCase()} : bob@mail.example`;
    await expectRefusal(read(prepend(field, await provider.send(draft))), "EMAIL_DUPLICATE_HEADER", `2 ${name}`);
    await expectRefusal(readDraft({ headers: [field] }), "EMAIL_DUPLICATE_HEADER", `2 ${name}`);
  });

  test.each([
    [{ signed: ["From", "To"] }, "EMAIL_UNSIGNED_HEADER", "Subject"],
    [{ signed: ["Subject", "To"] }, "EMAIL_UNSIGNED_HEADER", "From"],
    [{ maxBodyLength: 4 }, "DKIM_PARTIAL_BODY", "l="],
    [{ algorithm: "rsa-sha1" }, "DKIM_UNSUPPORTED_ALGORITHM", "rsa-sha1"],
  ])("when signed with %j", async (options, code, cause) => {
    await expectRefusal(read(relay.sign(await provider.send(draft, options))), code, cause);
  });

  test("for Ed25519 and for RSA-1024", async () => {
    await expectRefusal(read(edwards.send(draft)), "DKIM_UNSUPPORTED_ALGORITHM", "ed25519-sha256");
    await expectRefusal(read(weak.send(draft)), "DKIM_WEAK_KEY", "RSA-1024");
  });

  test.each<[string | RegExp, string, string, string]>([
    ["Recover it", "Recover me", "DKIM_BAD_SIGNATURE", "s1._domainkey.mail.example"],
    ["a link", "a lin", "DKIM_BODY_CHANGED", "body"],
    ["s=s1", "s=s2", "DKIM_KEY_NOT_FOUND", "s2._domainkey.mail.example"],
    ["s=s1", "s=../s1", "DKIM_MALFORMED_SIGNATURE", "selector"],
    ["s=s1", "s=s1; d=mail.example", "DKIM_MALFORMED_SIGNATURE", "repeats its d="],
    ["s=s1", "s=s1; q=dns/txt", "DKIM_MALFORMED_SIGNATURE", 'repeats its tag "q"'],
    ["s=s1", "s=s1; i=@gmail.example", "DKIM_MALFORMED_SIGNATURE", "not at mail.example"],
    ["s=s1", "s=s1; i=mail.example", "DKIM_MALFORMED_SIGNATURE", "not at mail.example"],
    [/^/, "DKIM-Signature: v=1\r\n".repeat(16), "DKIM_MALFORMED_SIGNATURE", "more than 16"],
    ["c=relaxed", "c=loose", "DKIM_MALFORMED_SIGNATURE", "canonicalisation"],
    ["Subject: Recover", "Topic: Recover", "EMAIL_MISSING_HEADER", "Subject"],
  ])("after an edit to the file (%#)", async (from, to, code, cause) => {
    await expectRefusal(read(edit(await provider.send(draft), from, to)), code, cause);
  });

  test("for an identity at a subdomain, only if the key has t=s", async () => {
    const bh = createHash("sha256").update("\r\n").digest("base64");
    const readAs = (identity: string, flags: string) => {
      const tags = `v=1; a=rsa-sha256; d=mail.example; s=s1; i=${identity}; h=from:subject; bh=${bh}; b=`;
      const header = `From: ${draft.from}\r\nSubject: ${draft.subject}\r\nDKIM-Signature: ${tags}`;
      const eml = `${header}${sign("sha256", Buffer.from(header), provider.privateKey).toString("base64")}\r\n\r\n`;
      return readSignedEmail({ eml, key: `${provider.record}; t=${flags}` });
    };
    expect((await readAs("@eu.mail.example", "unknown")).sender).toBe(draft.from);
    expect((await readAs("alice@Mail.example", "s")).sender).toBe(draft.from);
    await expectRefusal(readAs("@eu.mail.example", "s"), "DKIM_DOMAIN_MISMATCH", "t=s");
  });

  test("when the file is no signed message", async () => {
    await expectRefusal(read(compose(draft)), "EMAIL_MISSING_HEADER", "DKIM-Signature");
    await expectRefusal(read("\n"), "EMAIL_MALFORMED", "empty");
    await expectRefusal(read("inbox/guardian.eml"), "EMAIL_MALFORMED", "not a header field");
    await expectRefusal(read(Buffer.from("d0cf11e0a1b11ae1", "hex")), "EMAIL_MALFORMED", "Outlook");
    await expectRefusal(read({} as never), "INVALID_ARGUMENT", "`eml`");
  });

  test("when its key is wrong, not given or cannot be looked up", async () => {
    const eml = await provider.send(draft);
    await expectRefusal(readGuardianEmail({ eml, key: relay.record }), "DKIM_BAD_SIGNATURE", "the key is not");
    await expectRefusal(readGuardianEmail({ eml } as never), "INVALID_ARGUMENT", "resolveKey");
    const cause = new Error("timed out");
    await expect(readGuardianEmail({ eml, resolveKey: () => Promise.reject(cause) })).rejects.toMatchObject({
      code: "DKIM_KEY_NOT_FOUND",
      cause,
    });
  });
});

describe("a DNS record", () => {
  const { record, publicKey } = provider;
  const recordOf = (key: KeyObject, type: "spki" | "pkcs1" = "spki") =>
    `p=${key.export({ type, format: "der" }).toString("base64")}`;

  test("gives one key in all its forms", () => {
    const modulus = toHex(Buffer.from(publicKey.export({ format: "jwk" }).n ?? "", "base64url"));
    const strings = [record.slice(0, 255), record.slice(255)];
    for (const form of [
      record,
      strings,
      strings.join("\n  "),
      `"${strings.join('" "')}"\n`,
      `s1._domainkey IN TXT ( "${strings.join('"\n\t"').replaceAll(";", "\\;")}" )`,
      `h=sha1:sha256; s=email; ${recordOf(publicKey, "pkcs1")};`,
    ]) {
      expect(parseDkimRecord(form)).toEqual({ modulus, keyHash: keccak256(modulus), bits: 2048 });
    }
  });

  test("must hold a key of 2048 to 4096 bits", () => {
    const parse = (bits: number) => {
      const n = Buffer.from(toBytes(2n ** BigInt(bits) - 1n)).toString("base64url");
      return parseDkimRecord(recordOf(createPublicKey({ key: { kty: "RSA", n, e: "AQAB" }, format: "jwk" })));
    };
    expect(() => parse(2047)).toThrow("RSA-2047");
    expect([parse(2048).bits, parse(4096).bits]).toEqual([2048, 4096]);
    expect(() => parse(4097)).toThrow("RSA-4097");
  });

  test("is refused, with the cause, if the verifier cannot use its key", async () => {
    const smallExponent = generateKeyPairSync("rsa", { modulusLength: 1024, publicExponent: 3 }).publicKey;
    for (const [text, code, cause] of [
      ["v=DKIM1; p=", "DKIM_REVOKED_KEY", "revoked"],
      [record.slice(0, 254), "DKIM_MALFORMED_KEY", "several strings"],
      ["v=spf1 -all", "DKIM_MALFORMED_KEY", "no p="],
      [`${record}; p=`, "DKIM_MALFORMED_KEY", "distinct"],
      [edwards.record, "DKIM_UNSUPPORTED_KEY", "ed25519"],
      [`${record}; h=sha1`, "DKIM_UNSUPPORTED_KEY", "SHA-256"],
      [`${record}; s=tlsrpt`, "DKIM_UNSUPPORTED_KEY", "email"],
      [`${record}; t=s : y`, "DKIM_UNSUPPORTED_KEY", "testing mode"],
      [recordOf(smallExponent), "DKIM_UNSUPPORTED_KEY", "exponent 3"],
    ] as const) {
      await expectRefusal(Promise.resolve(text).then(parseDkimRecord), code, cause);
    }
  });
});

test("real Gmail and iCloud mail gives the manifest's bytes and mailauth's, however it was saved", async ({ skip }) => {
  skip(realMail.length === 0, noRealMail);
  for (const { file, eml, key, signedHeader, signature, domain, selector, subject } of realMail) {
    expect((await verifyWithMailauth(eml, key.dnsTxt)).header, file).toBe(signedHeader);
    for (const [form, saved] of Object.entries(savedForms(eml))) {
      expect(await readSignedEmail({ eml: saved, key: key.dnsTxt }), `${file}, ${form}`).toMatchObject({
        header: signedHeader,
        key: { modulus: key.modulus },
        signature,
        domain,
        selector,
        subject,
      });
    }
  }
});
