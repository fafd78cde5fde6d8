import { RpcError, rpcCodes } from "../api/RpcError.js";

/** The HTTP status of each cause. */
const statuses = {
  PRICES_OFF: 501,
  UNKNOWN_MARKET: 404,
  UNKNOWN_PROVIDER: 400,
  REQUESTER_NOT_DEPLOYED: 400,
  SOURCE_UNAVAILABLE: 503,
  SOURCE_STALE: 503,
  WRONG_PROVIDER_KEY: 503,
  FEED_HAS_FEE: 409,
  DAILY_LIMIT_REACHED: 429,
  STORE_PENDING: 503,
  STORE_FAILED: 503,
} as const;

/** Why there is no price, in words for the caller of a route or of a JSON-RPC method. */
export class PriceRefusal extends RpcError {
  override name = "PriceRefusal";
  readonly status: number;

  constructor(
    readonly reason: keyof typeof statuses,
    message: string,
  ) {
    super(statuses[reason] === 503 ? rpcCodes.unavailable : rpcCodes.refused, message, { code: reason });
    this.status = statuses[reason];
  }
}

export function refuseAsOff(feature: string, variables: string): never {
  throw new PriceRefusal("PRICES_OFF", `${feature} is off. Set ${variables}.`);
}
