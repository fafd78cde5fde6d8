import { type Address, concat, encodeFunctionData, type Hex, zeroAddress } from "viem";
import { mortiseAccountFactoryAbi as abi } from "../../bindings/abis.js";
import { type Contracts, getContracts } from "../account/contracts.js";
import { predictAccountWithSetup } from "../account/predictAccount.js";
import type { StoredPasskey } from "./passkey.js";
import { toPasskeyValidator } from "./toPasskeyValidator.js";
import { getRootSetup } from "./withPasskeyOwner.js";

/** A passkey's own account, as `toMortiseAccount` creates it, with no node to ask or to believe. */
export function getPasskeyCreation(
  { x, y, requiresUserVerification }: StoredPasskey,
  salt = 0n,
  contracts: Contracts = getContracts(),
): { address: Address; factory: Address; factoryData: Hex } {
  const root = toPasskeyValidator({ owner: { publicKey: concat([x, y]), requiresUserVerification } });
  const args = [zeroAddress, getRootSetup(root), salt] as const;
  return {
    address: predictAccountWithSetup(contracts, args),
    factory: contracts.factory,
    factoryData: encodeFunctionData({ abi, functionName: "createAccountWithSetup", args }),
  };
}
