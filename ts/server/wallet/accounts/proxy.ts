import { type Address, encodeFunctionData, type Hex, padHex, type StateOverride } from "viem";
import { mortiseAccountFactoryAbi } from "../../../bindings/abis.js";
import { getContracts } from "../../../sdk/account/contracts.js";
import { getProxyCode, implementationSlot, predictAccount } from "../../../sdk/account/predictAccount.js";

/** The account that the factory creates for an owner and a salt. */
export interface Counterfactual {
  address: Address;
  salt: bigint;
  factory: Address;
  factoryData: Hex;
  /** Makes an account that does not exist yet look as it will after its creation. */
  override: StateOverride[number];
}

/** Asks no chain, because a request for an account names none. */
export function toProxy(owner: Address, salt: bigint): Counterfactual {
  const contracts = getContracts();
  const { factory, implementation } = contracts;
  const address = predictAccount(contracts, owner, salt);
  const code = getProxyCode(owner);
  const abi = mortiseAccountFactoryAbi;
  return {
    address,
    salt,
    factory,
    factoryData: encodeFunctionData({ abi, functionName: "createAccount", args: [owner, salt] }),
    override: { address, code, stateDiff: [{ slot: implementationSlot, value: padHex(implementation) }] },
  };
}
