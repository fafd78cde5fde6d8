import type { Address, Hex } from "viem";
import type { SwapRouteParameters } from "../swaps/route.js";
import type { SoldSide } from "../swaps/side.js";

export interface WalletSiteToken {
  address: Address;
  symbol: string;
  decimals: number;
  /** Whether the site's policy takes it for gas. */
  paysGas: boolean;
}

/** A Uniswap v3 pool through which a DCA plan may swap. `sell` and `buy` are among the site's tokens. */
export interface WalletSiteMarket {
  router: Address;
  kind: SwapRouteParameters["kind"];
  sell: Address;
  buy: Address;
  /** The pool's fee tier, in millionths. */
  fee: number;
  oracle?: { provider: Address; dataKey: Hex; sells: SoldSide };
}

/** What `GET /wallet/config.json` answers. Anyone can read it, the API key included. */
export interface WalletSiteConfig {
  chain: { id: number; name: string; nativeCurrency: { name: string; symbol: string; decimals: number } };
  apiKey: string;
  policyId?: string;
  tokenPaymaster?: Address;
  tokens: WalletSiteToken[];
  /** The curator of the DKIM keys for email guardians. Without one, the wallet offers none. */
  emailCurator?: Address;
  recoveryAlerts: boolean;
  markets: WalletSiteMarket[];
  /** Only under `mortise dev`, which has the `/dev` routes. `mailboxUrl` is relative to the site. */
  dev?: { mailboxUrl: string; guardianDomain: string };
}
