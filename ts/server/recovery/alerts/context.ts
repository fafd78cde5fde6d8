import type { Backend } from "../../backend.js";
import type { Mail } from "../../mail/Mail.js";
import type { UserWebhooks } from "../../webhooks/UserWebhooks.js";

/** What each part of the alerts is given. */
export interface Context extends Backend {
  mail: Mail;
  webhooks: UserWebhooks;
}
