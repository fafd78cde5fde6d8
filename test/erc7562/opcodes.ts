import { numberToHex } from "viem";

/** OP-011's list without CREATE, which has exceptions. */
const banned = {
  ORIGIN: 0x32,
  GASPRICE: 0x3a,
  BLOCKHASH: 0x40,
  COINBASE: 0x41,
  TIMESTAMP: 0x42,
  NUMBER: 0x43,
  PREVRANDAO: 0x44,
  GASLIMIT: 0x45,
  BASEFEE: 0x48,
  BLOBHASH: 0x49,
  BLOBBASEFEE: 0x4a,
  INVALID: 0xfe,
  SELFDESTRUCT: 0xff,
} as const;

export const opcodes = {
  ...banned,
  ISZERO: 0x15,
  KECCAK256: 0x20,
  BALANCE: 0x31,
  EXTCODESIZE: 0x3b,
  EXTCODECOPY: 0x3c,
  EXTCODEHASH: 0x3f,
  SELFBALANCE: 0x47,
  SLOAD: 0x54,
  SSTORE: 0x55,
  GAS: 0x5a,
  TLOAD: 0x5c,
  TSTORE: 0x5d,
  LOG1: 0xa1,
  CREATE: 0xf0,
  CALL: 0xf1,
  CALLCODE: 0xf2,
  DELEGATECALL: 0xf4,
  CREATE2: 0xf5,
  STATICCALL: 0xfa,
} as const;

/** As of Osaka. */
const assignedRanges = [
  [0x00, 0x0b],
  [0x10, 0x1e],
  [0x20, 0x20],
  [0x30, 0x4a],
  [0x50, 0xa4],
  [0xf0, 0xf5],
  [0xfa, 0xfa],
  [0xfd, 0xff],
] as const;

export const bannedOpcodes: readonly number[] = Object.values(banned);

export const unassignedOpcodes: readonly number[] = [...Array(256).keys()].filter(
  (opcode) => !assignedRanges.some(([first, last]) => opcode >= first && opcode <= last),
);

export const callOpcodes: readonly number[] = [
  opcodes.CALL,
  opcodes.CALLCODE,
  opcodes.DELEGATECALL,
  opcodes.STATICCALL,
];

export function opcodeName(opcode: number): string {
  return Object.entries(opcodes).find(([, value]) => value === opcode)?.[0] ?? numberToHex(opcode, { size: 1 });
}
