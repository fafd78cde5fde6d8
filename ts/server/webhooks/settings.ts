import { onOrOff } from "../settings/fields.js";
import type { SettingsReader } from "../settings/SettingsReader.js";

export function readWebhookSettings(read: SettingsReader) {
  return { allowPrivate: read.one("MORTISE_WEBHOOKS_ALLOW_PRIVATE", onOrOff.default(false)) };
}
