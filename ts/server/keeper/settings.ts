import { z } from "zod";
import { address } from "../api/fields.js";
import { listOf, onOrOff, wholeNumber } from "../settings/fields.js";
import { SettingsError, type SettingsReader } from "../settings/SettingsReader.js";

export interface KeeperSettings {
  /** How many due jobs one pass looks at. */
  jobsPerPass: number;
  /** Transactions for one account on one chain in a UTC day. */
  runsPerAccount: number;
  maxGas: bigint;
  takesTips: boolean;
  /** The accounts and payees that are served, in lower case. Empty for all. */
  onlyFor: string[];
  triggerSeconds: number;
  strategiesPerAccount: number;
  strategiesPerKey: number;
}

/** Undefined unless MORTISE_KEEPER is on. The other settings are checked either way. */
export function readKeeperSettings(read: SettingsReader): KeeperSettings | undefined {
  const count = (name: string, fallback: number) => read.one(name, wholeNumber(1, 1_000_000).default(fallback));
  const settings = {
    jobsPerPass: read.one("MORTISE_KEEPER_JOBS_PER_PASS", wholeNumber(3, 1000).default(30)),
    runsPerAccount: count("MORTISE_KEEPER_RUNS_PER_ACCOUNT", 50),
    maxGas: BigInt(read.one("MORTISE_KEEPER_MAX_GAS", wholeNumber(21_000, 1_000_000_000).default(1_500_000))),
    takesTips: read.one("MORTISE_KEEPER_TIPS", onOrOff.default(true)),
    onlyFor: read.one("MORTISE_KEEPER_ONLY_FOR", listOf(address).default([])).map((one) => one.toLowerCase()),
    triggerSeconds: count("MORTISE_KEEPER_TRIGGER_SECONDS", 15),
    strategiesPerAccount: count("MORTISE_KEEPER_STRATEGIES_PER_ACCOUNT", 20),
    strategiesPerKey: count("MORTISE_KEEPER_STRATEGIES_PER_KEY", 10_000),
  };
  if (!read.one("MORTISE_KEEPER", onOrOff.default(false))) return undefined;
  if (!read.one("MORTISE_RELAYER_KEY", z.string().optional())) {
    throw new SettingsError("MORTISE_KEEPER needs MORTISE_RELAYER_KEY, which pays for its transactions.");
  }
  return settings;
}
