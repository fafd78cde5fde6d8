import type { Address, Hex, TypedDataDefinition } from "viem";
import { assertAddress, assertBytes } from "../../errors/assertions.js";
import { InvalidArgumentError } from "../../errors/base.js";
import { type Owner, toKey } from "../../signers/key.js";
import { assertMembers } from "../members.js";

export type GuardianSignature = { signer: Address; signature: Hex };

export async function signAsGuardian(guardian: Owner, typedData: TypedDataDefinition): Promise<GuardianSignature> {
  const key = await toKey(guardian, "guardian");
  const { signature } = await key.sign({ type: "typedData", typedData });
  return { signer: key.address, signature };
}

/** In the ascending order that the module demands. */
export function sortSignatures(signatures: readonly GuardianSignature[]): GuardianSignature[] {
  if (!Array.isArray(signatures)) throw new InvalidArgumentError("signatures", "must list `{ signer, signature }`.");
  for (const [index, each] of signatures.entries()) {
    assertAddress(`signatures[${index}].signer`, each?.signer);
    assertBytes(`signatures[${index}].signature`, each.signature);
  }
  const signers = signatures.map(({ signer }) => signer);
  assertMembers("signatures", signers);
  return signatures.toSorted((a, b) => (BigInt(a.signer) < BigInt(b.signer) ? -1 : 1));
}
