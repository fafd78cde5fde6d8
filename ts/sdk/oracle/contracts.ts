import type { Address, Hex } from "viem";
import { addresses } from "../../bindings/addresses.js";
import { assertBytes, assertNonZeroAddress } from "../errors/assertions.js";

export type OracleOption = {
  /** Where the OracleEntrypoint is deployed. Defaults to Mortise's. */
  oracle?: Address | undefined;
};

export type FeedOption = {
  /** Where the PriceFeed is deployed. Defaults to Mortise's. */
  feed?: Address | undefined;
};

/** One provider's series of values. */
export type DataSource = { provider: Address; dataKey: Hex };

export function getOracle({ oracle = addresses.oracleEntrypoint }: OracleOption): Address {
  assertNonZeroAddress("oracle", oracle);
  return oracle;
}

export function getFeed({ feed = addresses.priceFeed }: FeedOption): Address {
  assertNonZeroAddress("feed", feed);
  return feed;
}

export function assertDataSource({ provider, dataKey }: DataSource): void {
  assertNonZeroAddress("provider", provider);
  assertBytes("dataKey", dataKey, 32);
}
