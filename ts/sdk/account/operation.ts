import { type Address, hashTypedData, isAddressEqual, type TypedDataDefinition } from "viem";
import { getUserOperationHash, getUserOperationTypedData, type UserOperation } from "viem/account-abstraction";
import { InvalidArgumentError } from "../errors/base.js";
import type { OperationToSign } from "../signers/signer.js";
import type { Contracts } from "./contracts.js";

/** As `factory`, it makes EntryPoint 0.8 hash the sender's EIP-7702 delegate in place of `initCode`. */
export const eip7702Marker = "0x7702";

type Context = { chainId: number; contracts: Contracts; sender: Address };

export function assertSender({ sender }: { sender?: Address | undefined }, account: Address): void {
  if (sender !== undefined && !isAddressEqual(sender, account)) {
    throw new InvalidArgumentError("sender", `is ${sender}, but this account is ${account}.`);
  }
}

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
