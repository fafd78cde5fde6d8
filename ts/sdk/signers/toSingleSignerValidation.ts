import { type Address, encodeAbiParameters, type Hex, parseAbiParameters } from "viem";
import { addresses } from "../../bindings/addresses.js";
import { type EntityModule, toEntityModule } from "./entityModule.js";
import { type Owner, toKey } from "./key.js";
import type { Signable } from "./signable.js";
import type { Signer } from "./signer.js";

export type ToSingleSignerValidationParameters = {
  owner: Owner;
  /** Tells apart the account's validations on this module. */
  entityId: number;
  /** Where the module is deployed. Defaults to Mortise's. */
  address?: Address | undefined;
};

/** Both an ERC-6900 validation to install and a `validator` to sign with. */
export type SingleSignerValidation = Signer & EntityModule & { initData: Hex };

/**
 * Describes one entity of `SingleSignerValidation`.
 *
 * @example
 * const validator = await toSingleSignerValidation({ owner: key, entityId: 1 });
 * const data = encodeInstallValidation({ ...validator, isGlobal: true });
 */
export async function toSingleSignerValidation({
  owner,
  entityId,
  address = addresses.singleSignerValidation,
}: ToSingleSignerValidationParameters): Promise<SingleSignerValidation> {
  const key = await toKey(owner, "owner");
  const sign = async (signable: Signable) => (await key.sign(signable)).signature;
  const stub = async (signable: Signable) => (await key.stub(signable)).signature;
  return {
    ...toEntityModule(address, entityId),
    initData: encodeAbiParameters(parseAbiParameters("uint32, address"), [entityId, key.address]),
    sign,
    stub,
    signOperation: ({ hash }) => sign({ type: "message", message: { raw: hash } }),
    stubOperation: ({ hash }) => stub({ type: "message", message: { raw: hash } }),
  };
}
