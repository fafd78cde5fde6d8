import type { Backend } from "../../backend.js";
import type { Sender } from "../../sender/Sender.js";
import { advance } from "./advance.js";
import { Calls } from "./Calls.js";
import { addMethods } from "./methods.js";
import { prune } from "./prune.js";
import { Submitter } from "./Submitter.js";

const pruneEveryMs = 60_000;

/** Sending prepared calls, and following them to their end. */
export function addCalls(backend: Backend, sender: Sender | undefined): Calls {
  const { db, jobs, chains, logger, metrics } = backend;
  const submitter = new Submitter(db, metrics);
  addMethods(backend, submitter);
  for (const chain of chains.all) {
    jobs.repeat(`advance-calls-${chain.id}`, (signal) => advance({ db, logger, submitter, sender }, chain, signal));
  }
  jobs.repeat("prune-calls", (signal) => prune(db, signal), pruneEveryMs);
  return new Calls(db);
}
