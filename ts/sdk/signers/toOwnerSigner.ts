import { zeroAddress } from "viem";
import { toCompactEcdsa } from "./ecdsa.js";
import type { Key } from "./key.js";
import type { Signable } from "./signable.js";
import type { OperationToSign, Signer } from "./signer.js";

/** Signs as the account's built-in owner. */
export function toOwnerSigner(key: Key): Signer {
  return {
    address: zeroAddress,
    nonceKey: 0n,
    signaturePrefix: zeroAddress,
    async signOperation(operation) {
      const { signature, isEcdsa } = await key.sign(toSignable(operation));
      // 64 bytes take one word of calldata less than 65.
      return isEcdsa ? toCompactEcdsa(signature) : signature;
    },
    sign: async (signable) => (await key.sign(signable)).signature,
    stubOperation: async (operation) => (await key.stub(toSignable(operation))).signature,
    stub: async (signable) => (await key.stub(signable)).signature,
  };
}

function toSignable({ hash, typedData }: OperationToSign): Signable {
  return typedData ? { type: "typedData", typedData } : { type: "message", message: { raw: hash } };
}
