import { type Hash, hashMessage, hashTypedData, type SignableMessage, type TypedDataDefinition } from "viem";

/** What a key is asked to sign. It keeps its structure because wallets show it, and refuse bare hashes. */
export type Signable =
  | { type: "message"; message: SignableMessage }
  | { type: "typedData"; typedData: TypedDataDefinition }
  | { type: "hash"; hash: Hash };

/** The digest that a contract recovers from, or asks `isValidSignature` about. */
export function hashSignable(signable: Signable): Hash {
  switch (signable.type) {
    case "message":
      return hashMessage(signable.message);
    case "typedData":
      return hashTypedData(signable.typedData);
    case "hash":
      return signable.hash;
  }
}
