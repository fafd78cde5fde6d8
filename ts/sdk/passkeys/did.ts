import { type Address, type Client, encodeFunctionData, type Hash, type Hex, zeroHash } from "viem";
import { readContract } from "viem/actions";
import { didRegistryAbi as abi } from "../../bindings/abis.js";
import { addresses } from "../../bindings/addresses.js";
import { assertAddress, assertBytes } from "../errors/assertions.js";

/** Calldata for a call from the account to `addresses.didRegistry`. Zero clears the entry. */
export function encodeSetDid(did: Hash): Hex {
  assertBytes("did", did, 32);
  return encodeFunctionData({ abi, functionName: "setDid", args: [did] });
}

/** The DID hash that an account claims, if any. */
export async function getDid(client: Client, { account }: { account: Address }): Promise<Hash | undefined> {
  assertAddress("account", account);
  const did = await readContract(client, {
    address: addresses.didRegistry,
    abi,
    functionName: "didOf",
    args: [account],
  });
  return did === zeroHash ? undefined : did;
}
