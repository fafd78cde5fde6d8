import { type Address, type Client, hexToBigInt, isAddressEqual, parseAbi, slice } from "viem";
import { readContract } from "viem/actions";
import { mortiseAccountAbi as abi } from "../../bindings/abis.js";
import type { AccountReader } from "../account/getAccountReader.js";
import type { ValidationState } from "../account/getValidationState.js";
import { unpackModuleEntity } from "../configuration/moduleEntity.js";
import { isValidationHook } from "../erc6900/hooks.js";
import { assertAddress, assertBytes } from "../errors/assertions.js";
import { InvalidArgumentError } from "../errors/base.js";
import { isContractRefusal } from "../errors/causes.js";
import type { Signer } from "../signers/signer.js";
import type { DeferredInstall } from "./deferredInstall.js";

const erc165Abi = parseAbi(["function supportsInterface(bytes4) view returns (bool)"]);
const erc6900ModuleInterface = "0x46c0c1b4";

export function assertInstallFits(
  install: DeferredInstall,
  { address, chainId, signer }: { address: Address; chainId: number; signer: Signer },
): void {
  assertAddress("deferredInstall.account", install.account);
  assertBytes("deferredInstall.config", install.config, 25);
  if (!isAddressEqual(install.account, address) || install.chainId !== chainId) {
    throw new InvalidArgumentError(
      "deferredInstall",
      `is for ${install.account} on chain ${install.chainId}, but this account is ${address} on chain ${chainId}.`,
    );
  }
  if (hexToBigInt(slice(install.config, 0, 24)) !== signer.nonceKey) {
    throw new InvalidArgumentError("deferredInstall", "installs another validation than `validator`.");
  }
}

/** What a validation that is not installed will be, once `install` has run. */
export async function getPendingState(
  client: Client,
  reader: AccountReader,
  install: DeferredInstall,
): Promise<ValidationState> {
  const validation = slice(install.config, 0, 24);
  const { address, entityId } = unpackModuleEntity(validation);
  const [nonce, isErc6900] = await Promise.all([
    readContract(client, { ...reader, abi, functionName: "getDeferredInstallNonce", args: [validation] }),
    entityId !== 0 || isErc6900Module(client, address),
  ]);
  if (nonce !== install.nonce) {
    throw new InvalidArgumentError("deferredInstall", "was cancelled, or its validation was removed. Sign a new one.");
  }
  return {
    isInstalled: false,
    isRoot: false,
    isErc6900,
    hasValidationHooks: install.hooks.some(isValidationHook),
    hasExecutionHooks: !install.hooks.every(isValidationHook),
    pendingInstall: install,
  };
}

function isErc6900Module(client: Client, address: Address): Promise<boolean> {
  return readContract(client, {
    address,
    abi: erc165Abi,
    functionName: "supportsInterface",
    args: [erc6900ModuleInterface],
  }).catch((error: Error) => {
    if (!isContractRefusal(error)) throw error;
    return false;
  });
}
