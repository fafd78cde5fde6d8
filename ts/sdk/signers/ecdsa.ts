import {
  type Address,
  type Hash,
  type Hex,
  hexToBigInt,
  isAddressEqual,
  numberToHex,
  parseSignature,
  recoverAddress,
  serializeCompactSignature,
  serializeSignature,
  signatureToCompactSignature,
  size,
} from "viem";

const curveOrder = 0xfffffffffffffffffffffffffffffffebaaedce6af48a03bbfd25e8cd0364141n;

/** A signature that recovers to some address for any hash. Each `index` recovers to another one. */
export function getEcdsaStub(index = 0): Hex {
  return serializeSignature({
    // The generator's x coordinate. Our contracts know it for a stub, and then do not ask the signer as a contract.
    r: "0x79be667ef9dcbbac55a06295ce870b07029bfcdb2dce28d959f2815b16f81798",
    s: numberToHex(0x7aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaan + BigInt(index)),
    yParity: 1,
  });
}

/**
 * Returns the signature with a low `s` and a `v` of 27 or 28, which key services and hardware wallets do not always
 * give. It returns nothing unless `signer`'s own key made the signature.
 */
export async function toCanonicalEcdsa(signature: Hex, hash: Hash, signer: Address): Promise<Hex | undefined> {
  if (size(signature) !== 65) return undefined;
  const recovered = await recoverAddress({ hash, signature }).catch(() => undefined);
  if (!recovered || !isAddressEqual(recovered, signer)) return undefined;

  const { r, s, yParity } = parseSignature(signature);
  if (hexToBigInt(s) <= curveOrder / 2n) return serializeSignature({ r, s, yParity });
  return serializeSignature({ r, s: numberToHex(curveOrder - hexToBigInt(s), { size: 32 }), yParity: 1 - yParity });
}

/** The 64-byte ERC-2098 form of a canonical signature. */
export function toCompactEcdsa(signature: Hex): Hex {
  return serializeCompactSignature(signatureToCompactSignature(parseSignature(signature)));
}
