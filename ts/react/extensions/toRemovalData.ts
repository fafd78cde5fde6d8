import { encodeAbiParameters, type Hex } from "viem";
import { encodeUninstallModule } from "../../sdk/configuration/modules.js";
import { encodeUninstallValidation } from "../../sdk/erc6900/validations.js";
import { InvalidArgumentError } from "../../sdk/errors/base.js";
import { encodeUninstallExtension } from "../../sdk/extensions/encoders.js";
import { type AccountExtension, isMortiseExtension } from "./getAccountExtensions.js";

export type RemoveExtensionVariables = {
  extension: AccountExtension;
  /** Reaches the module's `onUninstall`. Mortise's own listings need none. */
  deInitData?: Hex | undefined;
  /** Removes an executor or an ERC-7579 validator even if its `onUninstall` fails. */
  force?: boolean | undefined;
};

/** Whether `useRemoveExtension` knows how. An unlisted hook or route needs the SDK's encoders. */
export function canRemoveExtension({ holdsKey, listing, entries: [entry] }: AccountExtension): boolean {
  return !holdsKey && (listing !== undefined || (entry !== undefined && ("mayRecover" in entry || "isRoot" in entry)));
}

/** Calldata for the account's call to itself. */
export function toRemovalData({ extension, deInitData, force }: RemoveExtensionVariables): Hex {
  const { module: address, listing, entries } = extension;
  const [entry] = entries;
  const isExecutor = entry !== undefined && "mayRecover" in entry;
  const validation = entry !== undefined && "isRoot" in entry ? entry : undefined;
  if ((force || !listing) && (isExecutor || validation?.isErc7579)) {
    return encodeUninstallModule({ type: isExecutor ? "executor" : "validator", address, deInitData, force });
  }
  if (listing) {
    // Mortise's ERC-6900 modules clear an entity's keys only when they are told which.
    const isOurEntity = isMortiseExtension(listing) && listing.kind === "validation";
    const fallback = isOurEntity ? encodeAbiParameters([{ type: "uint32" }], [listing.entityId]) : undefined;
    return encodeUninstallExtension({ ...listing, deInitData: deInitData ?? fallback });
  }
  if (validation) return encodeUninstallValidation({ address, entityId: validation.entityId, deInitData });
  throw new InvalidArgumentError("extension", "is an unlisted hook or route. Remove it with the SDK's encoders.");
}
