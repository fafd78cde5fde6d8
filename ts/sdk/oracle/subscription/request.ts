import { type Address, type Client, type Hex, maxUint256 } from "viem";
import { getTime } from "../../account/getTime.js";
import { assertUint } from "../../errors/assertions.js";
import { InvalidArgumentError } from "../../errors/base.js";
import { formatTime } from "../../errors/formatTime.js";
import { getBlsPublicKey, signBlsMessage, verifyBlsMessage } from "./bls.js";
import { SubscriptionOracleError } from "./errors.js";
import { assertFieldText } from "./priceMessage.js";
import { getOracleSubscription, type OracleSubscription } from "./state.js";

/** It names no time, chain or oracle, so whoever learns it can repeat it until the key is replaced. */
export type PriceRequest = { marketId: string; publicKey: Hex; tokenId: bigint; signature: Hex };

export function signPriceRequest(parameters: { privateKey: Hex; marketId: string; tokenId: bigint }): PriceRequest {
  const { privateKey, marketId, tokenId } = parameters;
  assertFieldText("marketId", marketId);
  assertUint("tokenId", tokenId, 256);
  const request = { marketId, publicKey: getBlsPublicKey(privateKey), tokenId };
  return { ...request, signature: signBlsMessage({ privateKey, message: toSignedText(request) }) };
}

/** Whether the request's own key signed it. `checkPriceRequest` also asks the chain about that key. */
export function verifyPriceRequest(request: PriceRequest): boolean {
  return verifyBlsMessage({ ...request, message: toSignedText(request) });
}

export function toPriceRequestPath({ marketId, publicKey, tokenId, signature }: PriceRequest): string {
  const market = encodeURIComponent(marketId).replaceAll("%3A", ":");
  return `/v2/price/${market}/${publicKey.slice(2)}/${tokenId}/${signature.slice(2)}`;
}

/** @param path A URL's path, still percent-encoded. */
export function parsePriceRequestPath(path: string): PriceRequest {
  const match = /^\/v2\/price\/([^/]+)\/([0-9a-f]{96})\/(0|[1-9]\d{0,77})\/([0-9a-f]{192})$/.exec(path);
  const [, market = "", publicKey, tokenId = "0", signature] = match ?? [];
  if (!match || BigInt(tokenId) > maxUint256) {
    throw new InvalidArgumentError(
      "path",
      "must be /v2/price/{marketId}/{publicKeyBLS}/{nftId}/{signature}, with lower-case hex and a decimal id.",
    );
  }
  const marketId = decodeMarketId(market);
  return { marketId, publicKey: `0x${publicKey}`, tokenId: BigInt(tokenId), signature: `0x${signature}` };
}

/**
 * For a server: returns the subscription if the request is to be answered, and throws a `SubscriptionOracleError`
 * if not. The server then raises its count, in one step with checking it against `quota` again.
 */
export async function checkPriceRequest(
  client: Client,
  parameters: {
    oracle: Address;
    request: PriceRequest;
    /** How many requests the server has ever answered for this token. */
    served: bigint;
  },
): Promise<OracleSubscription> {
  const { oracle, request, served } = parameters;
  const { tokenId } = request;
  assertUint("served", served, 256);
  const [subscription, { now }] = await Promise.all([
    getOracleSubscription(client, { oracle, tokenId }),
    getTime(client),
  ]);
  if (!subscription) {
    throw new SubscriptionOracleError({
      code: "SUBSCRIPTION_UNKNOWN",
      message: `There is no subscription ${tokenId}.`,
    });
  }
  const { publicKey, expiresAt, quota } = subscription;
  if (publicKey !== request.publicKey.toLowerCase()) {
    throw new SubscriptionOracleError({
      code: "KEY_NOT_ENROLLED",
      message: `The key is not enrolled in subscription ${tokenId}.`,
    });
  }
  if (!verifyPriceRequest(request)) {
    throw new SubscriptionOracleError({
      code: "INVALID_BLS_SIGNATURE",
      message: "The enrolled key did not sign this request.",
    });
  }
  if (now >= expiresAt) {
    throw new SubscriptionOracleError({
      code: "SUBSCRIPTION_EXPIRED",
      message: `Subscription ${tokenId} ended at ${formatTime(expiresAt)}.`,
    });
  }
  if (served >= quota) {
    throw new SubscriptionOracleError({
      code: "QUOTA_USED_UP",
      message: `Subscription ${tokenId} has used all ${quota} requests.`,
    });
  }
  return subscription;
}

function toSignedText({ marketId, publicKey, tokenId }: Omit<PriceRequest, "signature">): string {
  return `${marketId}##${publicKey.slice(2)}##${tokenId}`;
}

function decodeMarketId(encoded: string): string {
  let marketId: string;
  try {
    marketId = decodeURIComponent(encoded);
  } catch {
    throw new InvalidArgumentError("marketId", "has broken percent-encoding.");
  }
  assertFieldText("marketId", marketId);
  return marketId;
}
