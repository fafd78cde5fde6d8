import { bls12_381 } from "@noble/curves/bls12-381";
import { bytesToHex, concat, type Hex, hexToBytes, numberToHex, stringToBytes } from "viem";
import { assertBytes } from "../../errors/assertions.js";
import { InvalidArgumentError } from "../../errors/base.js";
import { isBytes } from "../../hex.js";

const DST = "BLS_SIG_BLS12381G2_XMD:SHA-256_SSWU_RO_POP_";
const { longSignatures: scheme, G1, G2, fields } = bls12_381;

export function generateBlsPrivateKey(): Hex {
  return bytesToHex(bls12_381.utils.randomSecretKey());
}

/** 48 bytes, compressed. */
export function getBlsPublicKey(privateKey: Hex): Hex {
  return bytesToHex(scheme.getPublicKey(toScalar(privateKey)).toBytes());
}

/** Signs the text's UTF-8 bytes. The signature is 96 bytes, compressed. */
export function signBlsMessage({ privateKey, message }: { privateKey: Hex; message: string }): Hex {
  return bytesToHex(scheme.sign(hash(message), toScalar(privateKey)).toBytes());
}

/** False for a malformed key or signature too. */
export function verifyBlsMessage(parameters: { publicKey: Hex; message: string; signature: Hex }): boolean {
  const key = readPoint(G1.Point, parameters.publicKey, 48);
  const signature = readPoint(G2.Point, parameters.signature, 96);
  return !!key && !!signature && scheme.verify(signature, hash(parameters.message), key);
}

/** The 256-byte form of a signature, which saves the contract from decompressing it. */
export function expandBlsSignature(signature: Hex): Hex {
  assertBytes("signature", signature, 96);
  const point = readPoint(G2.Point, signature, 96);
  if (!point) throw new InvalidArgumentError("signature", "is not a compressed BLS12-381 signature.");
  const { x, y } = point.toAffine();
  return concat([x.c0, x.c1, y.c0, y.c1].map((element) => numberToHex(element, { size: 64 })));
}

export function assertBlsPublicKey(argument: string, value: unknown): asserts value is Hex {
  // A private key given by mistake must not reach a log, so the value is not repeated.
  if (readPoint(G1.Point, value, 48)) return;
  throw new InvalidArgumentError(argument, "must be a BLS12-381 public key of 48 bytes, as `getBlsPublicKey` makes.");
}

function hash(message: string) {
  return scheme.hash(stringToBytes(message), DST);
}

/** Any 32 random bytes serve as a key, so one that is over the group's order is reduced. */
function toScalar(privateKey: Hex): bigint {
  const scalar = isBytes(privateKey, 32) ? fields.Fr.create(BigInt(privateKey)) : 0n;
  if (scalar !== 0n) return scalar;
  throw new InvalidArgumentError("privateKey", "must be 32 bytes in 0x-prefixed hex, and not zero.");
}

/** Only the one encoding that the contract takes, and never infinity. */
function readPoint<point extends { is0(): boolean; assertValidity(): void; toBytes(): Uint8Array }>(
  curve: { fromBytes(bytes: Uint8Array): point },
  encoded: unknown,
  length: number,
): point | undefined {
  if (!isBytes(encoded, length)) return undefined;
  try {
    const point = curve.fromBytes(hexToBytes(encoded));
    point.assertValidity();
    return !point.is0() && bytesToHex(point.toBytes()) === encoded.toLowerCase() ? point : undefined;
  } catch {
    return undefined;
  }
}
