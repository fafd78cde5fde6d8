import { type Abi, BaseError, ContractFunctionRevertedError, decodeErrorResult, type Hex, isHex } from "viem";
import { toPackedUserOperation } from "viem/account-abstraction";
import type { AnvilClient } from "./client.js";
import { BENEFICIARY, entryPoint, type Operation } from "./operations.js";

/** The error with which an operation's validation reverts. Throws if it ends in any other way. Nothing is sent. */
export async function revertOfValidation(client: AnvilClient, operation: Operation, abi: Abi) {
  const { errorName, args } = decodeErrorResult({ abi, data: await revertData(client, operation) });
  return { errorName, args };
}

async function revertData(client: AnvilClient, operation: Operation): Promise<Hex> {
  try {
    const args = [[toPackedUserOperation(operation)], BENEFICIARY] as const;
    await client.simulateContract({ ...entryPoint, functionName: "handleOps", args });
  } catch (error) {
    const revert = error instanceof BaseError && error.walk((cause) => cause instanceof ContractFunctionRevertedError);
    const data = revert instanceof ContractFunctionRevertedError && revert.data?.args?.[2];
    if (isHex(data)) return data;
    throw error;
  }
  throw new Error(`The EntryPoint accepted the operation of ${operation.sender}.`);
}
