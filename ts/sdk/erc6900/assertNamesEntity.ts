import { type Address, type Hex, hexToBigInt, isAddressEqual, size, slice } from "viem";
import { addresses } from "../../bindings/addresses.js";
import { InvalidArgumentError } from "../errors/base.js";

/** Their install data starts with the entity id. */
const modules = [addresses.singleSignerValidation, addresses.passkeyValidator, addresses.ownershipHook];

/** Neither the account nor the module can notice data for another entity, which leaves this one's old keys, or none. */
export function assertNamesEntity(module: Address, entityId: number, initData: Hex): void {
  if (size(initData) < 32 || !modules.some((ours) => isAddressEqual(ours, module))) return;
  const named = hexToBigInt(slice(initData, 0, 32));
  if (named !== BigInt(entityId)) {
    throw new InvalidArgumentError("initData", `is for entity ${named}, but entity ${entityId} is being installed.`);
  }
}
