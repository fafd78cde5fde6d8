import { type Address, type Chain, keccak256, stringToHex } from "viem";
import type { WalletSiteMarket } from "../../../sdk/index.js";
import type { SiteSettings } from "../../../server/site/settings.js";
import type { Credentials } from "../credentials.js";
import type { StandIns } from "../standIns.js";
import { testDollar, testEther } from "./tokens.js";
import type { DevUniswap } from "./uniswap.js";

interface Parts {
  chain: Chain;
  credentials: Credentials;
  tokenPaymaster: Address | undefined;
  standIns: StandIns;
  uniswap: DevUniswap | undefined;
}

/** The wallet's settings for a local stack. */
export function describeSite({ chain, credentials, tokenPaymaster, standIns, uniswap }: Parts): SiteSettings {
  const { mailbox, prices } = standIns;
  return {
    chain: { id: chain.id, name: "Local test chain", nativeCurrency: chain.nativeCurrency },
    apiKey: credentials.apiKey,
    policyId: credentials.policyId,
    tokenPaymaster,
    tokens: [testDollar, testEther].map(({ address, symbol, decimals }) => ({ address, symbol, decimals })),
    emailCurator: mailbox.curator,
    markets: uniswap ? listMarkets(uniswap, prices.provider) : [],
    dev: { mailboxUrl: "/mailbox", guardianDomain: mailbox.domain },
  };
}

function listMarkets({ router, fee }: DevUniswap, provider: Address): WalletSiteMarket[] {
  const pool = { router, kind: "SwapRouter", fee } as const;
  const feed = { provider, dataKey: keccak256(stringToHex("ETH_USD")) };
  return [
    { ...pool, sell: testDollar.address, buy: testEther.address, oracle: { ...feed, sells: "quote" } },
    { ...pool, sell: testEther.address, buy: testDollar.address, oracle: { ...feed, sells: "base" } },
  ];
}
