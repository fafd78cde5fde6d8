import type { Address, Client, Hex } from "viem";
import { assertBytes, assertNonZeroAddress } from "../errors/assertions.js";
import { assertDataSource } from "./contracts.js";
import { decodePriceValue, type PriceValue } from "./priceValue.js";
import type { DataRequirement } from "./requirements.js";
import type { SignedOracleData } from "./signatures.js";

// Each function takes a client whose transport is a Mortise server's `/v2/:apiKey`.

export type OracleMarket = {
  key: Hex;
  marketId: string;
  description: string;
  /** Absent if the server does not sign for the OracleEntrypoint. */
  provider?: Address;
};

export function listOracleMarkets(client: Client): Promise<OracleMarket[]> {
  return ask(client, "eth_oracleDataKeys", []);
}

/** A market's present price, unsigned. */
export async function previewOraclePrice(client: Client, { dataKey }: { dataKey: Hex }): Promise<PriceValue> {
  assertBytes("dataKey", dataKey, 32);
  return decodePriceValue(await ask(client, "eth_oracleDataPreview", [dataKey]));
}

/** A market's present price, signed for the requester. It fits `getDataDependentCalls`, which checks the signature. */
export async function requestSignedOracleData(client: Client, requirement: DataRequirement): Promise<SignedOracleData> {
  const { provider, requester, dataKey } = requirement;
  assertDataSource(requirement);
  assertNonZeroAddress("requester", requester);
  type Answer = Omit<SignedOracleData, "nonce"> & { nonce: Hex };
  const answer = await ask<Answer>(client, "oracle_getSignedData", [{ provider, requester, dataKey }]);
  return { ...answer, nonce: BigInt(answer.nonce) };
}

function ask<result>(client: Client, method: string, params: unknown[]): Promise<result> {
  return client.request<{ Method: string; Parameters: unknown[]; ReturnType: result }>({ method, params });
}
