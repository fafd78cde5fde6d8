import { type Address, hashTypedData, type TypedDataDefinition } from "viem";
import { getUserOperationHash, getUserOperationTypedData, type UserOperation } from "viem/account-abstraction";
import type { OperationToSign } from "../signers/signer.js";
import type { Contracts } from "./contracts.js";

/** As `factory`, it makes EntryPoint 0.8 hash the sender's EIP-7702 delegate in place of `initCode`. */
export const eip7702Marker = "0x7702";

type Context = { chainId: number; contracts: Contracts; sender: Address };

/** Hashes an operation as the EntryPoint will. Missing fields count as zero, for operations still being prepared. */
export function toOperationToSign(
  fields: Partial<UserOperation>,
  { chainId, contracts: { entryPoint, implementation }, sender }: Context,
): OperationToSign {
  const userOperation = { ...fields, sender, callData: fields.callData ?? "0x" } as UserOperation<"0.8">;
  const target = { chainId, entryPointAddress: entryPoint.address };
  if (entryPoint.version === "0.7") {
    return { hash: getUserOperationHash({ ...target, entryPointVersion: "0.7", userOperation }) };
  }

  // viem takes the delegate from the authorization, but an EOA that is already delegated sends none.
  const authorization = { ...userOperation.authorization, address: implementation } as UserOperation["authorization"];
  const typedData = getUserOperationTypedData({ ...target, userOperation: { ...userOperation, authorization } });
  return { hash: hashTypedData(typedData), typedData: typedData as unknown as TypedDataDefinition };
}
