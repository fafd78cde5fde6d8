import {
  type Address,
  type Hex,
  hashMessage,
  hashTypedData,
  keccak256,
  type LocalAccount,
  parseSignature,
  serializeTransaction,
} from "viem";
import { toAccount } from "viem/accounts";
import { hashAuthorization } from "viem/utils";

/** A viem account for a key that is elsewhere and signs hashes. */
export function toRemoteAccount(address: Address, sign: (hash: Hex) => Promise<Hex>): LocalAccount {
  return toAccount({
    address,
    sign: ({ hash }) => sign(hash),
    signMessage: ({ message }) => sign(hashMessage(message)),
    signTypedData: (typedData) => sign(hashTypedData(typedData)),
    async signTransaction(transaction, { serializer = serializeTransaction } = {}) {
      // A blob transaction is signed without its sidecars.
      const signable = transaction.type === "eip4844" ? { ...transaction, sidecars: false as const } : transaction;
      return serializer(transaction, parseSignature(await sign(keccak256(await serializer(signable)))));
    },
    async signAuthorization({ chainId, nonce, ...request }) {
      const authorization = { address: request.contractAddress ?? (request.address as Address), chainId, nonce };
      return { ...authorization, ...parseSignature(await sign(hashAuthorization(authorization))) };
    },
  });
}
