import { type Address, type Hex, hexToBigInt, keccak256, slice } from "viem";

const maxOffset = 128n;

export type IsAssociated = (slot: Hex, address: Address) => boolean;

/** A slot is associated with address A if it is A, or `keccak256(A ‖ x) + n` for a word x and n from 0 to 128. */
export function findAssociations(preimages: readonly Hex[]): IsAssociated {
  const mappings = [...new Set(preimages)].map((preimage) => ({
    key: hexToBigInt(slice(preimage, 0, 32)),
    firstSlot: hexToBigInt(keccak256(preimage)),
  }));
  return (slotHex, address) => {
    const slot = hexToBigInt(slotHex);
    const owner = hexToBigInt(address);
    return (
      slot === owner ||
      mappings.some(({ key, firstSlot }) => key === owner && slot >= firstSlot && slot <= firstSlot + maxOffset)
    );
  };
}
