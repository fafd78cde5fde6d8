import { type Hex, toEventSelector, toFunctionSelector } from "viem";
import { bannedOpcodes, callOpcodes, opcodes, unassignedOpcodes } from "./opcodes.js";
import type { Entity, ValidationTrace } from "./types.js";

export interface TracerResult extends ValidationTrace {
  /** The entities that the EntryPoint called, in order. */
  entities: Entity[];
  validationEnded: boolean;
  output: Hex;
  tracerError?: string;
}

const packedUserOperation = "(address,uint256,bytes,bytes,bytes32,uint256,bytes32,bytes,bytes)";

// By selector, because one address can be two entities, and a factory is reached through the EntryPoint's SenderCreator.
const entityBySelector: Record<Hex, Entity> = {
  [toFunctionSelector("createSender(bytes)")]: "factory",
  [toFunctionSelector("initEip7702Sender(address,bytes)")]: "account",
  [toFunctionSelector(`validateUserOp(${packedUserOperation},bytes32,uint256)`)]: "account",
  [toFunctionSelector(`validatePaymasterUserOp(${packedUserOperation},bytes32,uint256)`)]: "paymaster",
};

const { BALANCE, SELFBALANCE, GAS, EXTCODESIZE, EXTCODECOPY, EXTCODEHASH, SLOAD, SSTORE, TLOAD, TSTORE } = opcodes;

/** The tracer's methods, each with the opcodes that it handles and the stack depth that it reads. */
const handlers = [
  { method: "onOpcode", depth: 0, handles: [...bannedOpcodes, ...unassignedOpcodes, BALANCE, SELFBALANCE, GAS] },
  { method: "onCodeRead", depth: 1, handles: [EXTCODESIZE, EXTCODECOPY, EXTCODEHASH] },
  { method: "onCall", depth: 2, handles: callOpcodes },
  { method: "onCreate", depth: 0, handles: [opcodes.CREATE, opcodes.CREATE2] },
  { method: "onStorage", depth: 1, handles: [SLOAD, SSTORE, TLOAD, TSTORE] },
  { method: "onKeccak", depth: 2, handles: [opcodes.KECCAK256] },
  { method: "onLog", depth: 3, handles: [opcodes.LOG1] },
];

const handlerByOpcode = [...Array(256).keys()].map((opcode) => {
  const handler = handlers.find(({ handles }) => handles.includes(opcode));
  return handler ? { method: handler.method, depth: handler.depth } : null;
});

/**
 * A JavaScript tracer for `handleOps` that gives a `TracerResult`. It records and does not judge.
 *
 * The node interprets `step` for every opcode, so most steps end after one table look-up.
 */
export const tracer = `{
  handlerByOpcode: ${JSON.stringify(handlerByOpcode)},
  entityBySelector: ${JSON.stringify(entityBySelector)},
  events: [],
  preimages: [],
  entities: [],
  validationEnded: false,
  tracerError: undefined,
  // The address in force in each frame below the EntryPoint's own.
  frames: [],
  knownCodePrefixes: {},
  awaitingNext: null,
  awaitingFrame: null,

  step(log, db) {
    if (this.validationEnded) return;
    const opcode = log.op.toNumber();
    if (this.awaitingNext) {
      this.awaitingNext.next = opcode;
      this.awaitingNext = null;
    }
    const handler = this.handlerByOpcode[opcode];
    if (!handler) return;
    // Anvil turns an exception into a revert of the frame, which its caller could swallow.
    try {
      this.awaitingFrame = null;
      const isWatched = this.frames.length > 0 || opcode === ${opcodes.LOG1};
      if (isWatched && log.stack.length() >= handler.depth) this[handler.method](opcode, log, db);
    } catch (error) {
      this.tracerError = String(error);
    }
  },

  onOpcode(opcode) {
    this.awaitingNext = this.record({ kind: "opcode", opcode });
  },

  onCodeRead(opcode, log, db) {
    this.awaitingNext = this.record({ kind: "codeRead", opcode, ...this.describe(log.stack.peek(0), db) });
  },

  onCall(opcode, log, db) {
    this.awaitingFrame = { kind: "call", opcode, ...this.describe(log.stack.peek(1), db) };
  },

  onCreate(opcode) {
    this.awaitingFrame = { kind: "create", opcode };
  },

  onStorage(opcode, log) {
    this.record({ kind: "storage", opcode, slot: "0x" + log.stack.peek(0).toString(16) });
  },

  onKeccak(opcode, log) {
    if (Number(log.stack.peek(1)) !== 64) return;
    const start = Number(log.stack.peek(0));
    // Memory may not have grown to the end of the input yet, and the rest reads as zeros.
    const end = Math.min(start + 64, log.memory.length());
    if (start < end) this.preimages.push(toHex(log.memory.slice(start, end)).padEnd(130, "0"));
  },

  onLog(opcode, log) {
    if (this.frames.length > 0) return;
    this.validationEnded = log.stack.peek(2).toString(16) === "${BigInt(toEventSelector("BeforeExecution()")).toString(16)}";
  },

  enter(frame) {
    if (this.validationEnded) return;
    const to = toHex(frame.getTo());
    const input = toHex(frame.getInput()).slice(0, 74);
    if (this.frames.length === 0) {
      const entity = this.entityBySelector[input.slice(0, 10)];
      if (!entity) this.tracerError = "the EntryPoint made an unknown call to " + to;
      this.entities.push(entity);
    }

    const event = this.awaitingFrame;
    this.awaitingFrame = null;
    if (event?.kind === "create") this.record({ ...event, created: to });
    if (event?.kind === "call") {
      const canSendValue = event.opcode === ${opcodes.CALL} || event.opcode === ${opcodes.CALLCODE};
      this.record({ ...event, input, hasValue: canSendValue && Number(frame.getValue()) !== 0 });
    }
    const keepsAddress = event?.opcode === ${opcodes.DELEGATECALL} || event?.opcode === ${opcodes.CALLCODE};
    this.frames.push(keepsAddress ? this.frames.at(-1) : to);
  },

  exit(result) {
    if (this.validationEnded) return;
    if (String(result.getError()).startsWith("out of gas")) this.record({ kind: "outOfGas" });
    this.frames.pop();
    this.awaitingNext = null;
    this.awaitingFrame = null;
  },

  fault() {},

  result(context) {
    const { events, preimages, entities, validationEnded, tracerError } = this;
    return { events, preimages, entities, validationEnded, output: toHex(context.output), ...(tracerError && { tracerError }) };
  },

  record(event) {
    event.entity = this.entities.at(-1);
    event.contract = this.frames.at(-1);
    this.events.push(event);
    return event;
  },

  describe(word, db) {
    const target = "0x" + word.toString(16).padStart(64, "0").slice(24);
    const codePrefix = this.knownCodePrefixes[target] ?? toHex(db.getCode(toAddress(target))).slice(0, 8);
    // An empty address may get code later in the trace.
    if (codePrefix !== "0x") this.knownCodePrefixes[target] = codePrefix;
    return { target, codePrefix };
  },
}`;
