import type { Hex } from "viem";
import type { ToMortiseAccountParameters } from "../account/toMortiseAccount.js";
import { encodeInstallModule } from "../configuration/modules.js";
import { encodeSetRoot } from "../configuration/roots.js";
import { InvalidArgumentError } from "../errors/base.js";
import type { Owner } from "../signers/key.js";
import { isPasskey } from "./passkey.js";
import { type PasskeyValidator, toPasskeyValidator } from "./toPasskeyValidator.js";

/** Restates a passkey `owner` as what it is on chain: no built-in owner, and a setup that makes the validator a root. */
export function withPasskeyOwner(
  parameters: ToMortiseAccountParameters,
): Omit<ToMortiseAccountParameters, "owner"> & { owner: Owner | undefined } {
  const { owner, validator, setupCalls = [] } = parameters;
  if (!isPasskey(owner)) return { ...parameters, owner };
  if (parameters.eip7702) throw new InvalidArgumentError("owner", "is a passkey, which has no EOA for `eip7702`.");
  if (!Array.isArray(setupCalls)) throw new InvalidArgumentError("setupCalls", "must be an array of calldata.");

  const root = toPasskeyValidator({ owner });
  return {
    ...parameters,
    owner: undefined,
    validator: validator ?? root,
    setupCalls: [...getRootSetup(root), ...setupCalls],
  };
}

/** The calls to the account itself that make the validator a root. */
export function getRootSetup(root: PasskeyValidator): Hex[] {
  return [encodeInstallModule(root), encodeSetRoot(root)];
}
