import { concat, hexToBigInt, pad, toFunctionSelector } from "viem";
import { opcodeName, opcodes } from "../opcodes.js";
import type { CallEvent, CodeReadEvent, Finding, Parties } from "../types.js";

type Access = CallEvent | CodeReadEvent;

const depositTo = toFunctionSelector("depositTo(address)");
const incrementNonce = toFunctionSelector("incrementNonce(uint192)");
const delegationPrefix = "0xef0100";

const isAcceptedPrecompile = (address: bigint) => (address >= 0x01n && address <= 0x11n) || address === 0x100n;
// The range that chains keep for precompiles of their own.
const isReservedForPrecompiles = (address: bigint) => address >= 0x01n && address <= 0xffffn;

/** Judges the address that a call or an EXTCODE* opcode names. */
export function checkTarget(access: Access, parties: Parties): Finding | undefined {
  const { opcode, entity, target, codePrefix } = access;
  const act = `${opcodeName(opcode)} of ${target}`;
  const isSender = target === parties.addresses.account;

  if (target === parties.entryPoint) {
    if (isAllowedOnEntryPoint(access, parties)) return undefined;
    const input = access.kind === "call" ? ` with ${access.input}` : "";
    return { rule: "OP-054", detail: `${opcodeName(opcode)} of the EntryPoint${input}` };
  }
  if (codePrefix === delegationPrefix && !isSender) {
    return { rule: "AUTH-030", detail: `${act}, an EIP-7702 account other than the sender` };
  }
  if (codePrefix !== "0x" || isAcceptedPrecompile(hexToBigInt(target))) return undefined;
  if (isSender && entity === "factory") return undefined; // OP-042
  return isReservedForPrecompiles(hexToBigInt(target))
    ? { rule: "OP-062", detail: `${act}, which is not an accepted precompile` }
    : { rule: "OP-041", detail: `${act}, which has no code` };
}

export function checkValue({ opcode, target, hasValue }: CallEvent, { entryPoint }: Parties): Finding | undefined {
  if (!hasValue || target === entryPoint) return undefined;
  return { rule: "OP-061", detail: `${opcodeName(opcode)} of ${target} with value` };
}

function isAllowedOnEntryPoint(access: Access, { addresses: { account, factory } }: Parties): boolean {
  if (access.kind === "codeRead") return access.opcode === opcodes.EXTCODESIZE && access.next === opcodes.ISZERO; // OP-051
  const { opcode, contract, input } = access;
  if (opcode !== opcodes.CALL) return false;
  if (input === concat([depositTo, pad(account)])) return contract === account || contract === factory; // OP-052
  return contract === account && (input === "0x" || input.startsWith(incrementNonce)); // OP-053, OP-055
}
