import { RpcError, rpcCodes } from "../api/RpcError.js";

export type SenderLimit = "chainBudget" | "serviceBudget" | "maxGas" | "maxFee" | "balance";

/** A transaction would break one of the sender's limits. Nothing was recorded or sent. */
export class SenderRefusal extends RpcError {
  override name = "SenderRefusal";

  constructor(
    readonly limit: SenderLimit,
    message: string,
  ) {
    super(rpcCodes.refused, message, { code: "RELAYER_REFUSED", limit });
  }
}
