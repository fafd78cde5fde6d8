import { type Address, decodeFunctionData, type Hex } from "viem";
import { mortiseAccountFactoryAbi } from "../../bindings/abis.js";
import { getContracts } from "../account/contracts.js";
import { predictAccount } from "../account/predictAccount.js";
import { getPasskeyCreation } from "../passkeys/creation.js";
import type { WalletContext } from "./context.js";
import { ensure, isSameHex } from "./replies.js";

export const allContracts = [getContracts("0.7"), getContracts("0.8")];

/** Throws unless Mortise's factory creates `account` from this data: for an `owner`, or for the signer's passkey. */
export function checkCreation(
  { key: { passkey }, stakedFactory }: WalletContext,
  account: Address,
  factory: Address | undefined,
  factoryData: Hex = "0x",
): { owner?: Address; salt: bigint } {
  // The server creates accounts on EntryPoint 0.7 only.
  const isStaked = stakedFactory !== undefined && isSameHex(factory, stakedFactory);
  const contracts = isStaked ? getContracts() : allContracts.find((each) => isSameHex(each.factory, factory));
  ensure(contracts, "factory", `names the factory ${factory}, which is not Mortise's`);
  const { functionName, args } = decodeFunctionData({ abi: mortiseAccountFactoryAbi, data: factoryData });
  if (passkey && functionName === "createAccountWithSetup") {
    const [, , salt] = args;
    const own = getPasskeyCreation(passkey, salt, contracts);
    ensure(isSameHex(own.factoryData, factoryData), "factory", "sets up something other than this passkey");
    ensure(isSameHex(own.address, account), "factory", `does not create ${account}`);
    return { salt };
  }
  ensure(functionName === "createAccount", "factory", `calls the factory's \`${functionName}\``);
  const [owner, salt] = args;
  ensure(isSameHex(predictAccount(contracts, owner, salt), account), "factory", `does not create ${account}`);
  return { owner, salt };
}
