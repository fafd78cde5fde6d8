import { and, eq } from "drizzle-orm";
import type { Counter } from "prom-client";
import type { Address } from "viem";
import type { EmailModule } from "../../sdk/index.js";
import type { Backend } from "../backend.js";
import type { Mail } from "../mail/Mail.js";
import type { Sender } from "../sender/Sender.js";
import type { FindRecord } from "./dkimRecords.js";
import type { Prove } from "./prover.js";
import type { EmailRelayerSettings } from "./settings.js";
import type { emailInvitations, emailRequests } from "./tables.js";

export interface Context extends Pick<Backend, "db" | "chains" | "logger"> {
  settings: EmailRelayerSettings;
  sender: Sender;
  mail: Mail;
  /** The address to which guardians write. */
  inbox: string;
  findRecord: FindRecord;
  prove: Prove | undefined;
  messages: Counter<"outcome">;
}

/** One account's enrolment in one module on one chain. */
export interface Target {
  chainId: number;
  module: EmailModule;
  account: Address;
}

export function isFor(table: typeof emailInvitations | typeof emailRequests, { chainId, module, account }: Target) {
  return and(eq(table.chainId, chainId), eq(table.module, module), eq(table.account, account));
}

export function nameTarget({ chainId, module, account }: Target): string {
  return `${chainId}:${module}:${account.toLowerCase()}`;
}
