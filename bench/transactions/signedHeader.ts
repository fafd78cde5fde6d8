import { bytesToBigInt, concat, type Hex, hexToBytes, numberToHex, sha256, stringToHex } from "viem";

// Anyone can sign with this key: its primes are the two largest below 2^1024.
const [P, Q] = [2n ** 1024n - 105n, 2n ** 1024n - 179n];
const EXPONENT = 65_537n;
const SHA256_DIGEST_INFO = "0x3031300d060960864801650304020105000420";

export const modulus = numberToHex(P * Q, { size: 256 });

/** A header with the fields, tags and lengths that Gmail signs, and its RSA signature. */
export function signGmailShapedHeader(from: string, subject: string): { header: Hex; signature: Hex; modulus: Hex } {
  const signed = "to:subject:message-id:date:from:mime-version:from:to:cc:subject :date:message-id:reply-to";
  const fields = [
    "to:recovery.relayer@wallet.example",
    `subject:${subject}`,
    `message-id:<${"m".repeat(51)}@mail.gmail.com>`,
    "date:Mon, 12 Aug 2024 15:21:20 +0900",
    `from:${from}`,
    "mime-version:1.0",
    "dkim-signature:v=1; a=rsa-sha256; c=relaxed/relaxed; d=gmail.com; s=20230601; t=1723443692; x=1724048492; " +
      `dara=google.com; h=${signed}; bh=${"h".repeat(43)}=; b=`,
  ];
  const header = stringToHex(fields.join("\r\n"));
  const padded = concat([`0x0001${"ff".repeat(202)}00`, SHA256_DIGEST_INFO, sha256(header)]);
  const signature = power(bytesToBigInt(hexToBytes(padded)), privateExponent(), P * Q);
  return { header, signature: numberToHex(signature, { size: 256 }), modulus };
}

function privateExponent(): bigint {
  const totient = (P - 1n) * (Q - 1n);
  let multiple = 1n;
  while (multiple % EXPONENT !== 0n) multiple += totient;
  return multiple / EXPONENT;
}

function power(base: bigint, exponent: bigint, modulo: bigint): bigint {
  const bits = [...exponent.toString(2)];
  return bits.reduce((result, bit) => (result * result * (bit === "1" ? base : 1n)) % modulo, 1n);
}
