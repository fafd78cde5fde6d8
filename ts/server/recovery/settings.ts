import { z } from "zod";
import { onOrOff, wholeNumber } from "../settings/fields.js";
import { SettingsError, type SettingsReader } from "../settings/SettingsReader.js";

export interface RecoverySettings {
  relays: boolean;
  alerts: boolean;
  /** Percentages of what the sender lets this service spend on a chain in a day. */
  keyShare: number;
  accountShare: number;
  /** How long a request waits for its transaction to be mined before it is answered. */
  waitMs: number;
  /** How many alerts one API key may register in a day. */
  alertsPerKey: number;
}

export function readRecoverySettings(read: SettingsReader): RecoverySettings {
  const relays = read.one("MORTISE_RECOVERY_RELAYER", onOrOff.default(false));
  if (relays && !read.one("MORTISE_RELAYER_KEY", z.string().optional())) {
    throw new SettingsError("MORTISE_RECOVERY_RELAYER needs MORTISE_RELAYER_KEY, which pays for its transactions.");
  }
  const relaysMail = read.one("MORTISE_EMAIL_RELAYER", onOrOff.default(false));
  return {
    relays,
    alerts: read.one("MORTISE_RECOVERY_ALERTS", onOrOff.default(relays || relaysMail)),
    keyShare: read.one("MORTISE_RECOVERY_KEY_SHARE", wholeNumber(1, 100).default(50)),
    accountShare: read.one("MORTISE_RECOVERY_ACCOUNT_SHARE", wholeNumber(1, 100).default(20)),
    waitMs: 1000 * read.one("MORTISE_RECOVERY_WAIT_SECONDS", wholeNumber(0, 60).default(10)),
    alertsPerKey: read.one("MORTISE_RECOVERY_ALERTS_PER_KEY", wholeNumber(1, 1_000_000).default(1000)),
  };
}
