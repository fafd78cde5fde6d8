import { opcodeName, opcodes } from "../opcodes.js";
import type { Finding, Parties, StorageEvent } from "../types.js";
import type { IsAssociated } from "./association.js";

/** Transient storage is judged exactly like persistent storage (OP-070). */
export function checkStorage(
  { opcode, entity, contract, slot }: StorageEvent,
  { addresses, isStaked }: Parties,
  isAssociated: IsAssociated,
): Finding | undefined {
  if (contract === addresses.account) return undefined; // STO-010

  const act = `${opcodeName(opcode)} of slot ${slot}`;
  const entityAddress = addresses[entity];
  // STO-031 to STO-033 name the factory and the paymaster, so an account's stake widens nothing.
  const isPrivileged = entity !== "account" && isStaked[entity];

  if (contract === entityAddress) {
    return isPrivileged ? undefined : { rule: "STO-031", detail: `${act}, in an unstaked ${entity}'s own storage` };
  }
  if (contract === addresses.factory || contract === addresses.paymaster) {
    return { rule: "STO-031", detail: `${act}, in another entity's storage` };
  }

  const isRead = opcode === opcodes.SLOAD || opcode === opcodes.TLOAD;
  const isEntitySlot = entityAddress !== undefined && isAssociated(slot, entityAddress);
  if (isPrivileged && (isEntitySlot || isRead)) return undefined; // STO-032, STO-033

  if (isAssociated(slot, addresses.account)) {
    if (!addresses.factory || isStaked.factory) return undefined; // STO-021, STO-022
    return { rule: "STO-022", detail: `${act}, associated with an account that an unstaked factory is deploying` };
  }
  if (isEntitySlot) return { rule: "STO-032", detail: `${act}, associated with an unstaked ${entity}` };
  return { rule: isRead ? "STO-033" : "STO-032", detail: `${act}, which is not associated with the ${entity}` };
}
