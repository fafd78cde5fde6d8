import { type Address, encodePacked, getAddress, type Hex, hexToNumber, slice } from "viem";
import { assertNonZeroAddress, assertWholeNumber } from "../errors/assertions.js";

/** Names a validation or a hook. An ERC-7579 module has entity 0, the default. */
export type ModuleEntity = { address: Address; entityId?: number | undefined };

export function packModuleEntity({ address, entityId = 0 }: ModuleEntity): Hex {
  assertNonZeroAddress("address", address);
  assertWholeNumber("entityId", entityId, 32);
  return encodePacked(["address", "uint32"], [address, entityId]);
}

export function unpackModuleEntity(packed: Hex): { address: Address; entityId: number } {
  return { address: getAddress(slice(packed, 0, 20)), entityId: hexToNumber(slice(packed, 20)) };
}
