import { type Address, concat, encodePacked, type Hex, hexToBigInt, size } from "viem";
import type { KeySignature } from "./key.js";

const ecdsaSize = 65;

export type OwnerSignature = KeySignature & { owner: Address };

/** Safe's layout: 65 bytes for each owner, where a contract's are `owner ‖ offset ‖ 0` and point to `length ‖ data`. */
export function joinSignatures(parts: readonly OwnerSignature[]): Hex {
  const heads: Hex[] = [];
  let tail: Hex = "0x";
  for (const { owner, signature, isEcdsa } of parts) {
    if (isEcdsa) {
      heads.push(signature);
      continue;
    }
    const offset = parts.length * ecdsaSize + size(tail);
    heads.push(encodePacked(["uint256", "uint256", "uint8"], [hexToBigInt(owner), BigInt(offset), 0]));
    tail = encodePacked(["bytes", "uint256", "bytes"], [tail, BigInt(size(signature)), signature]);
  }
  return concat([...heads, tail]);
}
