import { type Address, decodeFunctionData, type Hex } from "viem";
import { mortiseAccountFactoryAbi } from "../../bindings/abis.js";
import { getContracts } from "../account/contracts.js";
import { predictAccount } from "../account/predictAccount.js";
import { ensure, isSameHex } from "./replies.js";

export const allContracts = [getContracts("0.7"), getContracts("0.8")];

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
