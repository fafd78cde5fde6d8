import { type Address, encodeFunctionData, getAddress, type Hex, padHex, type StateOverride } from "viem";
import { mortiseAccountFactoryAbi } from "../../../bindings/abis.js";
import { getContracts } from "../../../sdk/account/contracts.js";
import { getProxyCode, implementationSlot, predictAccount } from "../../../sdk/account/predictAccount.js";
import { getPasskeyCreation } from "../../../sdk/passkeys/creation.js";
import type { StoredPasskey } from "../../../sdk/passkeys/passkey.js";
import { readPasskey, type SignerId } from "../sign/signers.js";

/** The account that the factory creates for an owner or a passkey, and a salt. */
export interface Counterfactual {
  address: Address;
  salt: bigint;
  factory: Address;
  factoryData: Hex;
  /** Makes an account that does not exist yet look as it will after its creation. A passkey's setup has none. */
  override?: StateOverride[number];
  /** The only root, where there is no owner. */
  passkey?: StoredPasskey;
}

/** Asks no chain, because a request for an account names none. */
export function toProxy(signer: SignerId, salt: bigint): Counterfactual {
  const passkey = readPasskey(signer);
  if (passkey) return { ...getPasskeyCreation(passkey, salt), salt, passkey };
  const owner = getAddress(signer);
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
