import { type Address, concat, decodeFunctionData, getContractAddress, type Hex, numberToHex } from "viem";
import { mortiseAccountFactoryAbi } from "../../bindings/abis.js";
import { type Contracts, getContracts } from "../account/contracts.js";
import { ensure, isSameHex } from "./replies.js";

export const allContracts = [getContracts("0.7"), getContracts("0.8")];

// The creation code of Solady's ERC-1967 proxy, around the implementation's address, for 21 bytes of arguments.
const codeStart = "0x6100523d8160233d3973";
const codeEnd =
  "0x60095155f3363d3d373d3d363d7f360894a13ba1a3210667c828492db98dca3e2076cc3735a920a3ca505d382bbc545af43d6000803e6038573d6000fd5b3d6000f3";
/** `BuiltInOwner.MARKER` */
const ownerMarker = "0x4d";

/** The factory's `getAddress`, with no node to be believed. */
export function predictAccount({ factory, implementation }: Contracts, owner: Address, salt: bigint): Address {
  return getContractAddress({
    opcode: "CREATE2",
    from: factory,
    salt: numberToHex(salt, { size: 32 }),
    bytecode: concat([codeStart, implementation, codeEnd, owner, ownerMarker]),
  });
}

/** Throws unless Mortise's factory creates `account` from this data. */
export function checkCreation(account: Address, factory: Address | undefined, factoryData: Hex = "0x") {
  const contracts = allContracts.find((each) => isSameHex(each.factory, factory));
  ensure(contracts, "factory", `names the factory ${factory}, which is not Mortise's`);
  const { functionName, args } = decodeFunctionData({ abi: mortiseAccountFactoryAbi, data: factoryData });
  ensure(functionName === "createAccount", "factory", `calls the factory's \`${functionName}\``);
  const [owner, salt] = args;
  ensure(isSameHex(predictAccount(contracts, owner, salt), account), "factory", `does not create ${account}`);
  return { owner, salt };
}
