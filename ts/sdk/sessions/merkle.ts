import { concat, type Hash, type Hex, keccak256 } from "viem";

/** Hashed twice, so that a leaf cannot pass for an inner node. */
export function hashSessionLeaf(salt: Hex, leaf: Hex): Hash {
  return keccak256(keccak256(concat([salt, leaf])));
}

/** Pairs are hashed in ascending order, and an odd node moves up as it is. */
export function buildMerkleTree(hashes: readonly Hash[]): { root: Hash; proofs: Hash[][] } {
  const [first] = hashes;
  if (!first) throw new RangeError("A Merkle tree needs a leaf.");
  if (hashes.length === 1) return { root: first, proofs: [[]] };

  const parents = hashes.flatMap((hash, index) => {
    if (index % 2 === 1) return [];
    const sibling = hashes[index + 1];
    return sibling ? keccak256(concat([hash, sibling].sort())) : hash;
  });
  const { root, proofs } = buildMerkleTree(parents);
  return {
    root,
    proofs: hashes.map((_, index) => [...hashes.slice(index ^ 1, (index ^ 1) + 1), ...(proofs[index >> 1] ?? [])]),
  };
}
