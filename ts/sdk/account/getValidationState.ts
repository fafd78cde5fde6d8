import { type Client, concat, type Hex, numberToHex } from "viem";
import { readContract } from "viem/actions";
import { mortiseAccountAbi as abi } from "../../bindings/abis.js";
import { unpackModuleEntity } from "../configuration/moduleEntity.js";
import type { DeferredInstall } from "../deferred/deferredInstall.js";
import { getPendingState } from "../deferred/getPendingState.js";
import type { Signer } from "../signers/signer.js";
import { getAccountReader, type ReadableAccount } from "./getAccountReader.js";

/** What decides the form of a validation's calldata and signatures. */
export type ValidationState = {
  /** True only once the module holds its settings: not while the deployment or the install is still to come. */
  isInstalled: boolean;
  isRoot: boolean;
  isErc6900: boolean;
  hasValidationHooks: boolean;
  hasExecutionHooks: boolean;
  /** The install that the next operation must carry. */
  pendingInstall?: DeferredInstall;
};

type Parameters = {
  account: ReadableAccount;
  signer: Pick<Signer, "nonceKey">;
  deferredInstall?: DeferredInstall | undefined;
};

const scopeKinds = { execution: "0x02", validation: "0x03" } as const;
const withoutHooks = { hasValidationHooks: false, hasExecutionHooks: false };

/** Asks the chain every time, since a root can add hooks to a validation, or remove it, at any time. */
export async function getValidationState(
  client: Client,
  { account, signer, deferredInstall }: Parameters,
): Promise<ValidationState> {
  if (signer.nonceKey === 0n) return { isInstalled: true, isRoot: true, isErc6900: false, ...withoutHooks };

  const entity = numberToHex(signer.nonceKey, { size: 24 });
  const { reader, isDeployed } = await getAccountReader(account);
  const { validations, hooks } = await readContract(client, { ...reader, abi, functionName: "getConfiguration" });
  const found = validations.find(({ validation }) => validation === entity);
  if (!found) {
    if (deferredInstall) return getPendingState(client, reader, deferredInstall);
    return { isInstalled: false, isRoot: false, isErc6900: unpackModuleEntity(entity).entityId !== 0, ...withoutHooks };
  }

  const hasHooks = (kind: Hex) => hooks.some(({ scope }) => scope.startsWith(concat([kind, entity])));
  return {
    isInstalled: isDeployed,
    isRoot: found.isRoot,
    isErc6900: !found.isErc7579,
    hasValidationHooks: hasHooks(scopeKinds.validation),
    hasExecutionHooks: hasHooks(scopeKinds.execution),
  };
}
