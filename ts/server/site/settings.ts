import { z } from "zod";
import type { WalletSiteConfig, WalletSiteToken } from "../../sdk/site/config.js";
import { address, bytes32, uuid } from "../api/fields.js";
import { readChainSettings } from "../chains/settings.js";
import { SettingsError, type SettingsReader } from "../settings/SettingsReader.js";

/** What the operator says about the wallet. The server adds what it knows itself. */
export type SiteSettings = Omit<WalletSiteConfig, "tokens" | "recoveryAlerts"> & {
  tokens: Omit<WalletSiteToken, "paysGas">[];
};

const name = z.string().min(1).max(64);
const decimals = z.int().min(0).max(36);

const market = z.strictObject({
  router: address,
  kind: z.enum(["SwapRouter", "SwapRouter02"]),
  sell: address,
  buy: address,
  fee: z.int().min(0).max(999_999),
  oracle: z.strictObject({ provider: address, dataKey: bytes32, sells: z.enum(["base", "quote"]) }).optional(),
});

const site = z.strictObject({
  chain: z.strictObject({
    id: z.int(),
    name,
    nativeCurrency: z
      .strictObject({ name, symbol: name, decimals })
      .default({ name: "Ether", symbol: "ETH", decimals: 18 }),
  }),
  // The prefix keeps the admin key, pasted by mistake, from being published.
  apiKey: z.string().regex(/^mortise_[\w-]+$/, "must be an app's key, from `mortise keys create`"),
  policyId: uuid.optional(),
  tokenPaymaster: address.optional(),
  tokens: z.array(z.strictObject({ address, symbol: name, decimals })).default([]),
  emailCurator: address.optional(),
  markets: z.array(market).default([]),
});

const siteAsJson = z.string().transform((text, context) => {
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch {
    context.addIssue("must be JSON");
    return z.NEVER;
  }
  const { data, error } = site.safeParse(json);
  if (data) return data;
  const [issue] = error.issues;
  context.addIssue(`is wrong at ${issue?.path.join(".") || "its top level"}: ${issue?.message}`);
  return z.NEVER;
});

/** Undefined if the server shows no wallet. */
export function readSiteSettings(read: SettingsReader): SiteSettings | undefined {
  const settings = read.one("MORTISE_WALLET_SITE", siteAsJson.optional());
  if (!settings) return undefined;
  if (!read.one("MORTISE_LOGIN_URL", z.string().optional())) {
    throw new SettingsError("MORTISE_WALLET_SITE needs MORTISE_LOGIN_URL, the origin at which people open the wallet.");
  }
  if (!readChainSettings(read).some(({ id }) => id === settings.chain.id)) {
    throw new SettingsError("MORTISE_WALLET_SITE names a chain that has no MORTISE_NODE_URL_<ID>.");
  }
  const listed = settings.tokens.map((token) => token.address);
  if (!settings.markets.every(({ sell, buy }) => listed.includes(sell) && listed.includes(buy))) {
    throw new SettingsError("MORTISE_WALLET_SITE has a market in a token that is not among its tokens.");
  }
  return settings;
}
