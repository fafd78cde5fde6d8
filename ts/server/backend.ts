import type { LookupFunction } from "node:net";
import type { Methods } from "./api/Methods.js";
import type { Chains } from "./chains/Chains.js";
import type { Database } from "./database/Database.js";
import type { Jobs } from "./jobs/Jobs.js";
import type { ApiKeys } from "./keys/ApiKeys.js";
import type { Shell } from "./shell.js";
import type { Vault } from "./vault/Vault.js";

/** What every service that keeps state is given. */
export interface Backend extends Shell {
  db: Database;
  jobs: Jobs;
  chains: Chains;
  keys: ApiKeys;
  methods: Methods;
  /** Absent without master keys. */
  vault?: Vault;
  /** Resolves host names in place of the system. */
  lookup?: LookupFunction;
}
