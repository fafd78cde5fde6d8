import { wholeNumber } from "../../settings/fields.js";
import type { SettingsReader } from "../../settings/SettingsReader.js";

export function readWalletSettings(read: SettingsReader) {
  return {
    /** By how much the bundlers want both fees raised in a replacement. */
    replacementPercent: read.one("MORTISE_REPLACEMENT_PERCENT", wholeNumber(1, 1000).default(10)),
    recordsPerDay: read.one("MORTISE_WALLET_RECORDS_PER_DAY", wholeNumber(1, 1_000_000_000).default(100_000)),
  };
}
