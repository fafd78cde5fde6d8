import type { Address } from "viem";
import { MortiseError } from "../../sdk/errors/base.js";

export class NotSignedInError extends MortiseError<"NOT_SIGNED_IN"> {
  override name = "NotSignedInError";

  constructor() {
    super("You are not signed in. Sign in and try again.", { code: "NOT_SIGNED_IN" });
  }
}

export class NotOwnerError extends MortiseError<"NOT_OWNER"> {
  override name = "NotOwnerError";

  constructor(account: Address) {
    super(`The key that you are signed in with does not control ${account}.`, { code: "NOT_OWNER" });
  }
}
