import {
  type Address,
  concat,
  encodeFunctionData,
  getCreate2Address,
  type Hex,
  numberToHex,
  padHex,
  type StateOverride,
  size,
} from "viem";
import { mortiseAccountFactoryAbi } from "../../../bindings/abis.js";
import { getContracts } from "../../../sdk/account/contracts.js";

/** ERC-1967. */
export const implementationSlot = "0x360894a13ba1a3210667c828492db98dca3e2076cc3735a920a3ca505d382bbc";

/** The account that the factory creates for an owner and a salt. */
export interface Counterfactual {
  address: Address;
  salt: bigint;
  factory: Address;
  factoryData: Hex;
  /** Makes an account that does not exist yet look as it will after its creation. */
  override: StateOverride[number];
}

/** Asks no chain, because a request for an account names none. The bytes are Solady's, as `BuiltInOwner.sol` says. */
export function toProxy(owner: Address, salt: bigint): Counterfactual {
  const { factory, implementation } = getContracts();
  const forwarder = concat(["0x363d3d373d3d363d7f", implementationSlot, "0x545af43d6000803e6038573d6000fd5b3d6000f3"]);
  const code = concat([forwarder, owner, "0x4d"]);
  const length = numberToHex(size(code), { size: 2 });
  const bytecode = concat(["0x61", length, "0x3d8160233d3973", implementation, "0x60095155f3", code]);
  const address = getCreate2Address({ from: factory, salt: numberToHex(salt, { size: 32 }), bytecode });
  const abi = mortiseAccountFactoryAbi;
  return {
    address,
    salt,
    factory,
    factoryData: encodeFunctionData({ abi, functionName: "createAccount", args: [owner, salt] }),
    override: { address, code, stateDiff: [{ slot: implementationSlot, value: padHex(implementation) }] },
  };
}
