import {
  type Address,
  concat,
  getTypesForEIP712Domain,
  type Hex,
  hashDomain,
  hashStruct,
  keccak256,
  stringToHex,
  type TypedDataDefinition,
  toPrefixedMessage,
  zeroHash,
} from "viem";
import { wrapTypedDataSignature } from "viem/experimental/erc7739";
import type { Signable } from "../signers/signable.js";

export type AccountDomain = { name: string; version: string; chainId: number; verifyingContract: Address };

type Sign = (signable: Signable) => Promise<Hex>;

const typedDataSignFields = [
  { name: "name", type: "string" },
  { name: "version", type: "string" },
  { name: "chainId", type: "uint256" },
  { name: "verifyingContract", type: "address" },
  { name: "salt", type: "bytes32" },
] as const;

export function getAccountDomain(account: Address, chainId: number): AccountDomain {
  return { name: "Mortise", version: "1", chainId, verifyingContract: account };
}

/** Signs the ERC-7739 form of `signable`, which is good for one account on one chain only. */
export async function signErc7739(signable: Signable, domain: AccountDomain, sign: Sign): Promise<Hex> {
  switch (signable.type) {
    case "message":
      return signPreimage(toPrefixedMessage(signable.message), domain, sign);
    case "typedData":
      return canNest(signable.typedData)
        ? signNested(signable.typedData, domain, sign)
        : signPreimage(getPreimage(signable.typedData), domain, sign);
    case "hash": {
      // `PersonalSign` holds its bytes as their hash, so the digest can be built without them.
      const structHash = keccak256(concat([keccak256(stringToHex("PersonalSign(bytes prefixed)")), signable.hash]));
      return sign({ type: "hash", hash: keccak256(concat(["0x1901", getDomainSeparator({ domain }), structHash])) });
    }
  }
}

function signPreimage(prefixed: Hex, domain: AccountDomain, sign: Sign): Promise<Hex> {
  const types = { PersonalSign: [{ name: "prefixed", type: "bytes" }] };
  return sign({ type: "typedData", typedData: { domain, types, primaryType: "PersonalSign", message: { prefixed } } });
}

async function signNested(typedData: TypedDataDefinition, domain: AccountDomain, sign: Sign): Promise<Hex> {
  const types: TypedDataDefinition["types"] = { ...typedData.types };
  types.TypedDataSign = [{ name: "contents", type: typedData.primaryType }, ...typedDataSignFields];
  const signature = await sign({
    type: "typedData",
    typedData: {
      domain: typedData.domain,
      types,
      primaryType: "TypedDataSign",
      message: { contents: typedData.message, ...domain, salt: zeroHash },
    },
  });
  return wrapTypedDataSignature({ ...typedData, signature });
}

/**
 * ERC-7739 refuses a type name that starts in lower case, and cannot nest its own wrapper, which is what an account
 * that owns another is asked to sign. viem's wrapper ignores a declared `EIP712Domain` that differs from the usual one.
 */
function canNest({ domain, types, primaryType }: TypedDataDefinition): boolean {
  if (/^[a-z]/.test(primaryType) || primaryType === "EIP712Domain" || "TypedDataSign" in types) return false;
  return getDomainSeparator({ domain, types }) === getDomainSeparator({ domain });
}

function getPreimage({ domain, types, primaryType, message }: TypedDataDefinition): Hex {
  const structHash = primaryType === "EIP712Domain" ? "0x" : hashStruct({ types, primaryType, data: message });
  return concat(["0x1901", getDomainSeparator({ domain, types }), structHash]);
}

function getDomainSeparator({ domain = {}, types }: Partial<Pick<TypedDataDefinition, "domain" | "types">>): Hex {
  return hashDomain({ domain, types: { EIP712Domain: getTypesForEIP712Domain({ domain }), ...types } });
}
