import { bannedOpcodes, callOpcodes, opcodeName, opcodes, unassignedOpcodes } from "../opcodes.js";
import type { Finding, OpcodeEvent, Parties } from "../types.js";

export function checkOpcode({ opcode, next, entity }: OpcodeEvent, { isStaked }: Parties): Finding | undefined {
  const name = opcodeName(opcode);
  if (bannedOpcodes.includes(opcode)) return { rule: "OP-011", detail: `${name} is banned` };
  if (unassignedOpcodes.includes(opcode)) return { rule: "OP-013", detail: `${name} is not an assigned opcode` };
  if (opcode === opcodes.GAS && (next === undefined || !callOpcodes.includes(next))) {
    return { rule: "OP-012", detail: "GAS is not directly followed by a call" };
  }
  if ((opcode === opcodes.BALANCE || opcode === opcodes.SELFBALANCE) && !isStaked[entity]) {
    return { rule: "OP-080", detail: `${name} needs a staked ${entity}` };
  }
  return undefined;
}
