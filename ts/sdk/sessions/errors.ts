import type { Address } from "viem";
import { MortiseError } from "../errors/base.js";
import type { PermissionType } from "./permissions.js";

export type SessionErrorCode =
  "SESSION_CALL_NOT_ALLOWED" | "SESSION_LIMIT_EXCEEDED" | "SESSION_EXPIRED" | "SESSION_REVOKED";

type Details = {
  code: SessionErrorCode;
  rule?: PermissionType | undefined;
  asset?: Address | undefined;
  amount?: bigint | undefined;
  left?: bigint | undefined;
};

/** The session's validator would refuse the operation, so it was not sent. */
export class SessionError extends MortiseError<SessionErrorCode> {
  override name = "SessionError";
  /** The permission that refuses, if one concerns the call. */
  readonly rule: PermissionType | undefined;
  readonly asset: Address | undefined;
  /** What the operation needs and what the session has left, in the asset's smallest unit. */
  readonly amount: bigint | undefined;
  readonly left: bigint | undefined;

  constructor(shortMessage: string, { code, rule, asset, amount, left }: Details) {
    super(shortMessage, { code });
    this.rule = rule;
    this.asset = asset;
    this.amount = amount;
    this.left = left;
  }
}
