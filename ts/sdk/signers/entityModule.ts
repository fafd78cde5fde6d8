import { type Address, encodeAbiParameters, type Hex, hexToBigInt } from "viem";
import { packModuleEntity } from "../configuration/moduleEntity.js";
import { assertWholeNumber } from "../errors/assertions.js";
import type { Signer } from "./signer.js";

/** One entity of a module that serves several for each account. */
export type EntityModule = Pick<Signer, "address" | "nonceKey" | "signaturePrefix"> & {
  entityId: number;
  deInitData: Hex;
};

export function toEntityModule(address: Address, entityId: number): EntityModule {
  assertWholeNumber("entityId", entityId, 32);
  return {
    address,
    entityId,
    nonceKey: hexToBigInt(packModuleEntity({ address, entityId })),
    signaturePrefix: address,
    deInitData: encodeAbiParameters([{ type: "uint32" }], [entityId]),
  };
}
