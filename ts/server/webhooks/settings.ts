import { z } from "zod";
import type { SettingsReader } from "../settings/SettingsReader.js";

export function readWebhookSettings(read: SettingsReader) {
  const flag = z.stringbool("must be true or false");
  return { allowPrivate: read.one("MORTISE_WEBHOOKS_ALLOW_PRIVATE", flag.default(false)) };
}
