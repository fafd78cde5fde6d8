import type { Address, Hex } from "viem";

export type Entity = "factory" | "account" | "paymaster";

export interface Violation {
  /** The rule that forbids the act, or the permission whose conditions it does not meet. */
  rule: `${"OP" | "STO" | "AUTH"}-${string}`;
  /** Whose part of validation it happened in. */
  entity: Entity;
  /** The contract that acted. Under DELEGATECALL that is the caller, whose storage is used. */
  contract: Address;
  detail: string;
}

/** What a rule says about one event. */
export type Finding = Pick<Violation, "rule" | "detail">;

/** An operation's participants. Addresses are in lower case, here and in the trace. */
export interface Parties {
  entryPoint: Address;
  addresses: { account: Address; factory: Address | undefined; paymaster: Address | undefined };
  isStaked: Record<Entity, boolean>;
}

type Event<kind extends string, fields> = { kind: kind; entity: Entity; contract: Address } & fields;

/** `codePrefix` is the first three bytes of the target's code at that moment. */
type Target = { target: Address; codePrefix: Hex };

/** `next` is the opcode that followed in the same frame. */
export type OpcodeEvent = Event<"opcode", { opcode: number; next?: number }>;
export type CodeReadEvent = Event<"codeRead", Target & { opcode: number; next?: number }>;
/** `input` is cut off after the selector and one word. */
export type CallEvent = Event<"call", Target & { opcode: number; hasValue: boolean; input: Hex }>;
export type CreateEvent = Event<"create", { opcode: number; created: Address }>;
export type StorageEvent = Event<"storage", { opcode: number; slot: Hex }>;
export type OutOfGasEvent = Event<"outOfGas", unknown>;

export type TraceEvent = OpcodeEvent | CodeReadEvent | CallEvent | CreateEvent | StorageEvent | OutOfGasEvent;

export interface ValidationTrace {
  events: TraceEvent[];
  /** Every 64-byte input to KECCAK256. */
  preimages: Hex[];
}
