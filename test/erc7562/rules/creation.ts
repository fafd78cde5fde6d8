import { opcodes } from "../opcodes.js";
import type { CreateEvent, Finding, Parties, TraceEvent } from "../types.js";

export function checkCreation(
  event: CreateEvent,
  { addresses, isStaked }: Parties,
  events: readonly TraceEvent[],
): Finding | undefined {
  const { opcode, entity, contract, created } = event;
  const isBySender = contract === addresses.account;

  if (opcode === opcodes.CREATE) {
    if (isBySender && addresses.factory) return undefined; // OP-032
    if (entity === "factory" && isStaked.factory) return undefined; // EREP-060, EREP-061
    return { rule: "OP-011", detail: "CREATE is only for a sender that is being deployed, or a staked factory" };
  }

  const deployment = events.find((each) => each.kind === "create" && each.created === addresses.account);
  if (event === deployment && entity === "factory") return undefined;
  if (isStaked.factory && (isBySender || contract === addresses.factory)) return undefined; // EREP-060
  return { rule: "OP-031", detail: `CREATE2 of ${created} is not the one deployment of the sender` };
}
