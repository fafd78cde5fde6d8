import { type Address, type ContractFunctionArgs, encodeFunctionData, type Hex } from "viem";
import { mortiseAccountAbi as abi } from "../../bindings/abis.js";
import { assertBytes, assertNonZeroAddress } from "../errors/assertions.js";

/** What a module's `executionManifest()` returns. */
export type ExecutionManifest = ContractFunctionArgs<typeof abi, "nonpayable" | "payable", "installExecution">[1];

export type ExecutionModule = { address: Address; manifest: ExecutionManifest };

export function encodeInstallExecution(module: ExecutionModule & { initData?: Hex | undefined }): Hex {
  const { address, manifest, initData = "0x" } = module;
  assertNonZeroAddress("address", address);
  assertBytes("initData", initData);
  return encodeFunctionData({ abi, functionName: "installExecution", args: [address, manifest, initData] });
}

export function encodeUninstallExecution(module: ExecutionModule & { deInitData?: Hex | undefined }): Hex {
  const { address, manifest, deInitData = "0x" } = module;
  assertNonZeroAddress("address", address);
  assertBytes("deInitData", deInitData);
  return encodeFunctionData({ abi, functionName: "uninstallExecution", args: [address, manifest, deInitData] });
}
