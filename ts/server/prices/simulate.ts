import {
  ContractFunctionRevertedError,
  encodeAbiParameters,
  type Hex,
  keccak256,
  numberToHex,
  padHex,
  type StateMapping,
} from "viem";
import { entryPoint07Abi, toPackedUserOperation, type UserOperation } from "viem/account-abstraction";
import { addresses } from "../../bindings/addresses.js";
import { getContracts, type MortiseEntryPointVersion } from "../../sdk/account/contracts.js";
import { eip7702Marker } from "../../sdk/account/operation.js";
import { listCauses } from "../../sdk/errors/causes.js";
import type { SignedOracleData } from "../../sdk/index.js";
import { RpcError, rpcCodes } from "../api/RpcError.js";
import type { ServedChain } from "../chains/connectChain.js";

/** Where the OracleEntrypoint keeps `_values`. */
const valuesSlot = numberToHex(4, { size: 32 });
/** From ERC-7769. */
const bundlerCodes = { rejected: -32500, invalidSignature: -32507 };
/** Any address that takes ether serves as the beneficiary of a simulation. */
const beneficiary = "0x000000000000000000000000000000000000dEaD";

/** The oracle's storage as it would be with these values in it. */
export function toStoredState(values: readonly SignedOracleData[]): StateMapping {
  const entry = (mapping: Hex, key: Hex) =>
    keccak256(encodeAbiParameters([{ type: "bytes32" }, { type: "bytes32" }], [padHex(key), mapping]));
  return values.map(({ provider, requester, dataKey, value }) => ({
    slot: [provider, requester, dataKey].reduce(entry, valuesSlot),
    value,
  }));
}

/** Throws unless the EntryPoint would take the operation now. A bundler's estimate does not check its signature. */
export async function assertIncludable(
  { client }: ServedChain,
  version: MortiseEntryPointVersion,
  operation: UserOperation<"0.8">,
  values: readonly SignedOracleData[],
): Promise<void> {
  const { baseFeePerGas } = await client.getBlock();
  if (operation.maxFeePerGas === 0n || operation.maxFeePerGas < (baseFeePerGas ?? 0n)) {
    throw new RpcError(rpcCodes.invalidParams, "maxFeePerGas is below the chain's base fee.");
  }
  const { authorization } = operation;
  const factory =
    operation.factory === eip7702Marker ? padHex(eip7702Marker, { dir: "right", size: 20 }) : operation.factory;
  try {
    await client.simulateContract({
      // Both EntryPoints have the same `handleOps` and errors.
      abi: entryPoint07Abi,
      address: getContracts(version).entryPoint.address,
      functionName: "handleOps",
      args: [[toPackedUserOperation({ ...operation, factory })], beneficiary],
      stateOverride: [{ address: addresses.oracleEntrypoint, stateDiff: toStoredState(values) }],
      ...(authorization && { authorizationList: [authorization] }),
    });
  } catch (error) {
    const revert = listCauses(error).find((cause) => cause instanceof ContractFunctionRevertedError);
    if (!revert) throw error;
    const reason = String(revert.data?.args?.[1] ?? "The EntryPoint refuses the operation.");
    throw new RpcError(/^AA[23]4/.test(reason) ? bundlerCodes.invalidSignature : bundlerCodes.rejected, reason);
  }
}
