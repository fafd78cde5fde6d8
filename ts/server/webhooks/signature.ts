import { createHmac, randomBytes, randomUUID } from "node:crypto";

const secretPrefix = "whsec_";

export function createWebhookSecret(): string {
  return secretPrefix + randomBytes(32).toString("base64");
}

/** The headers that Standard Webhooks specifies. A retry keeps its `id`, by which the receiver spots a repeat. */
export function signWebhook(secret: string, body: string, id: string = randomUUID()): Record<string, string> {
  const timestamp = String(Math.floor(Date.now() / 1000));
  const key = Buffer.from(secret.slice(secretPrefix.length), "base64");
  const signature = createHmac("sha256", key).update(`${id}.${timestamp}.${body}`).digest("base64");
  return { "webhook-id": id, "webhook-timestamp": timestamp, "webhook-signature": `v1,${signature}` };
}
