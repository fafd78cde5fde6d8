import type { Random } from "./random.js";

const domain = "mail.example";

/** The bytes that DKIM hashes, as a binary string. Most are well formed, and the rest are damaged in a place or two. */
export function generateHeader(random: Random): string {
  const { anyCase, chance, mutate, pick, shuffle } = random;
  const field = (name: string, value: string, damage: number) =>
    `${anyCase(name)}${chance(3) ? " " : ""}:${gap(random)}${chance(damage) ? mutate(value) : value}${gap(random)}`;
  const from = () => field("From", generateFrom(random), 20);
  const subject = () => field("Subject", generateSubject(random), 20);

  const fields = [from, subject].flatMap((make) => (chance(96) ? [make()] : pick([[], [make(), make()]])));
  for (const [name, value] of harmless) if (chance(25)) fields.push(field(name, value, 5));
  if (chance(25)) {
    const [name, value] = pick(automatic);
    fields.push(field(name, anyCase(value), 25));
  }
  const signature = field("DKIM-Signature", generateTags(random), 15);
  const header = (chance(98) ? [...shuffle(fields), signature] : shuffle([...fields, signature])).join("\r\n");
  return chance(10) ? mutate(header) : header;
}

const harmless = [
  ["To", "bob@other.example"],
  ["X-From", "eve@mail.example"],
  ["Comments", "a\r\n from:eve@mail.example\r\n\tsubject:Other"],
  ["Content-Type", "text/plain; note=multipart/report"],
  ["DKIM-Signature", "v=1; a=rsa-sha1; d=other.example; l=1; b=QQ=="],
] as const;

const automatic = [
  ["In-Reply-To", "<1@mail.example>"],
  ["References", ""],
  ["X-Autoreply", "yes"],
  ["X-Autorespond", "yes"],
  ...["no", "no (typed)", "no; by=hand", "(a) no", "nope", "auto-replied", ""].map(
    (v) => ["Auto-Submitted", v] as const,
  ),
  ...["auto_reply", "bulk", "junk", "list", "(a) bulk", "listed", "normal"].map((v) => ["Precedence", v] as const),
  ...["multipart/report", "multipart/report;a=b", "multipart / report", "(a) multipart/report", "multipart/mixed"].map(
    (v) => ["Content-Type", v] as const,
  ),
] as const;

function space({ chance, pick }: Random): string {
  return chance(70) ? " " : pick(["\t", "  ", "\r\n ", "\r\n\t", " \r\n \t"]);
}

function gap(random: Random): string {
  return random.chance(60) ? "" : space(random);
}

function generateFrom(random: Random): string {
  const { anyCase, below, chance, pick, repeat } = random;
  const local = chance(92)
    ? pick(["ann", "a.b", "a+b", "o'x", "=?a?=", "a_{1}"])
    : pick(['"ann"', "", ".a", "a..b", "a@b", "\xc9", "a b"]);
  const host = chance(95) ? domain : pick([`eu.${domain}`, `${domain}.`, "other.example", "[127.0.0.1]", ""]);
  const address = anyCase(`${local}@${host}`);
  const comment = () =>
    chance(80) ? gap(random) : pick(["(a)", "(<eve@mail.example>)", "(a (b) c)", "(\\))", '(")', "(a, b: \xff)"]);
  const word = () =>
    pick([
      "Ann",
      "B.",
      "Zo\xc3\xab",
      '"Smith, A"',
      '"<eve@mail.example>"',
      '"a\\"b"',
      '"("',
      '""',
      "=?utf-8?Q?=3Ceve=3E?=",
    ]);
  const name = repeat(below(3), () => word() + comment() + gap(random));

  if (chance(25)) return comment() + address + comment();
  if (chance(85)) return `${comment()}${name}<${address}>${comment()}`;
  return pick([
    `${name}<${address}>, eve@${domain}`,
    `Friends: ${address};`,
    `<eve@${domain}> <${address}>`,
    `eve@${domain} <${address}>`,
    `${name}<${address}> ${word()}`,
    `${name}< ${address} >`,
    `${name}<${comment()}${address}>`,
    `${name}<@relay.example:${address}>`,
    `=?utf-8?Q?<eve@${domain}>?= <${address}>`,
    name + address,
  ]);
}

function generateSubject(random: Random): string {
  const { below, chance, hex, pick } = random;
  const command = chance(85)
    ? pick([`Recover 0x${hex(8)}`, "Re: a_b = c?", "Accept  it"])
    : pick(["", "caf\xe9", "a\x07", "a=?b"]);
  const digits = chance(85) ? hex(64) : pick([hex(63), hex(65), "0".repeat(64), `0x${hex(64)}`]);
  const text = chance(50) ? command : `${command} ${pick(["Code", "Code", "code", "CODE"])} ${digits}`;
  if (chance(40)) return text.replaceAll(" ", () => space(random));

  let subject = "";
  for (let at = 0; at < text.length; ) {
    const piece = text.slice(at, at + 1 + below(50));
    at += piece.length;
    subject += (chance(80) ? encodeWord(random, piece) : piece) + (chance(95) ? space(random) : "");
  }
  return subject;
}

function encodeWord({ anyCase, chance, pick }: Random, text: string): string {
  const charset = chance(97)
    ? pick(["utf-8", "us-ascii", "iso-8859-1", "windows-1252"])
    : pick(["utf-16", "utf8", "utf-8*en", ""]);
  if (chance(2)) return `=?${charset}?${pick(["Q?", "B?", "X?a", "Q?a b", "B?QQ", "B?QR==", "B?QQ==QQ=="])}?=`;
  if (chance(50)) return `=?${anyCase(`${charset}?B`)}?${btoa(text)}?=`;
  const escaped = [...text].map((character) => {
    if (character === " " && chance(80)) return "_";
    const mayStay = /[!-<>@-^`-~]/.test(character) && chance(90);
    return mayStay ? character : anyCase(`=${character.charCodeAt(0).toString(16).padStart(2, "0")}`);
  });
  return `=?${anyCase(`${charset}?Q`)}?${escaped.join("")}?=`;
}

function generateTags(random: Random): string {
  const { anyCase, chance, pick, shuffle } = random;
  const tags = [
    ["v", chance(98) ? "1" : pick(["2", "11", ""])],
    ["a", chance(96) ? "rsa-sha256" : pick(["rsa-sha1", "ed25519-sha256", "RSA-SHA256"])],
    ["d", anyCase(domain)],
    ["s", "s1"],
    ["h", "from :\r\n subject"],
    ["bh", "l/d+QQ=="],
    ["b", chance(98) ? "" : "QQ=="],
    pick([
      ["x", "1"],
      ["dara", "other.example"],
      ["z", "d=other.example|l=1"],
      ["D", "other.example"],
    ]),
  ].filter(() => chance(99));
  if (chance(8)) tags.push(pick([["l", "0"], ["l", ""], ["d", "other.example"], ...tags]));
  const written = shuffle(tags).map(
    ([name, value]) => `${gap(random)}${name}${gap(random)}=${gap(random)}${value}${gap(random)}`,
  );
  return written.join(";") + (chance(80) ? "" : pick([";", "; ", ";;"]));
}
