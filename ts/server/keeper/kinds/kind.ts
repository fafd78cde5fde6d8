import type { Address } from "viem";
import type { BlockMoment } from "../../chains/followLogs.js";
import type { Submission } from "../../sender/Sender.js";
import type { Keeper } from "../context.js";
import type { JobRow } from "../tables.js";

export type Run = Pick<Submission, "to" | "data" | "extraGas">;

/** Something must happen first: a trigger, or a price. `isForStore` if the server is paying to store that price. */
export type Wait = { waitsFor: string; isForStore?: boolean };

/** Tells that the server has paid to store a price for the job. */
export type OnStore = () => void;

export type Due = {
  status: "due";
  dueAt?: number | undefined;
  period?: number | undefined;
  payee?: Address;
  /** May have a price stored. Throws if the run would fail. */
  prepare(onStore: OnStore): Promise<Run | Wait>;
};

export type Reading =
  | { status: "ended"; reason: string }
  /** A log will wake it. `endsAt` is when it ends without one. */
  | { status: "paused"; reason: string; endsAt: number | undefined }
  | { status: "scheduled"; dueAt: number }
  | Due;

export interface Kind {
  /** Reads the job's state in that very block. */
  read(keeper: Keeper, job: Pick<JobRow, "account" | "reference" | "signed">, at: BlockMoment): Promise<Reading>;
  /** Puts a revert in words. */
  explain(error: unknown): { shortMessage: string } | undefined;
}
