import type { Variables } from "../../server/index.js";
import { anyLoopback } from "../../server/login/settings.js";

/** Login by email, for the wallet and for an app on any port of this machine. The mail goes to the mailbox. */
export function loginVariables(serverUrl: string, masterKey: string): Variables {
  return {
    MORTISE_LOGIN_URL: serverUrl,
    MORTISE_LOGIN_ORIGINS: anyLoopback,
    MORTISE_LOGIN_MAILS_PER_MAILBOX: "100000",
    MORTISE_LOGIN_MAILS_PER_CLIENT: "100000",
    MORTISE_MASTER_KEYS: masterKey,
  };
}
