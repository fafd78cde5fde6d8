import { z } from "zod";
import { listOf } from "../settings/fields.js";
import type { SettingsReader } from "../settings/SettingsReader.js";
import type { MasterKeys } from "./MasterKeys.js";
import { toLocalMasterKeys } from "./toLocalMasterKeys.js";

const form = "must be keys of 64 hexadecimal digits, between commas: try `openssl rand -hex 32`";
/** The chance that 32 random bytes have so few values is below one in 10^14. */
const fewestByteValues = 17;

const masterKey = z
  .string()
  .regex(/^(0x)?[0-9a-f]{64}$/i, form)
  .transform((text) => Buffer.from(text.slice(-64), "hex"))
  .refine((key) => new Set(key).size >= fewestByteValues, "holds a key that is not random: try `openssl rand -hex 32`");

const masterKeys = listOf(masterKey)
  .refine((keys) => keys.length > 0, form)
  .transform(toLocalMasterKeys);

export function readMasterKeys(read: SettingsReader): MasterKeys | undefined {
  return read.one("MORTISE_MASTER_KEYS", masterKeys.optional());
}
