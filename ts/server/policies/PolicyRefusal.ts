import { RpcError, rpcCodes } from "../api/RpcError.js";
import type { Rules } from "./rules.js";

export type RefusingRule = keyof Rules | "policyId" | "active" | "chain" | "encoding";

/** A policy will not pay for an operation. */
export class PolicyRefusal extends RpcError {
  override name = "PolicyRefusal";

  constructor(
    readonly policyId: string,
    readonly rule: RefusingRule,
    reason: string,
  ) {
    super(rpcCodes.refused, `Refused by the policy's rule ${rule}: ${reason}`, {
      code: "POLICY_REFUSED",
      rule,
      policyId,
    });
  }
}
