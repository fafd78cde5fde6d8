import { ed25519 } from "@noble/curves/ed25519";
import { toHex } from "viem";
import type { Variables } from "../../ts/server/index.js";
import { baseVariables, chainVariables } from "../server/backend.js";

export const masterKey = Buffer.from("TEST ONLY: guards no real secret").toString("hex");

const key = (number: number) => toHex(number, { size: 32 });
const someAddress = "0x1111111111111111111111111111111111111111";
const solanaSeed = new Uint8Array(32).fill(1);

/**
 * Settings that turn every service on, with a sample of each name that ends in a chain or a provider. Nothing here
 * needs an upstream but the node, so every URL is the node's.
 */
export function everyService(rpcUrl: string): Variables {
  return {
    ...baseVariables,
    ...chainVariables({ rpcUrl }),
    ALCHEMY_API_URL_LOCAL: rpcUrl,
    MORTISE_MASTER_KEYS: masterKey,
    MORTISE_PAYMASTER_OWNER: someAddress,
    MORTISE_PAYMASTER_SIGNER_KEY: key(1),
    MORTISE_RELAYER_KEY: key(2),
    MORTISE_RELAYER_SHARE_KEEPER: "50",
    MORTISE_RELAYER_DAILY_BUDGET_31337: "1",
    MORTISE_RELAYER_MAX_FEE_GWEI_31337: "100",
    MORTISE_RECOVERY_RELAYER: "on",
    MORTISE_EMAIL_RELAYER: "on",
    MORTISE_DKIM_DNS: "off",
    MORTISE_KEEPER: "on",
    MORTISE_SMTP_URL: rpcUrl.replace("http", "smtp"),
    MORTISE_MAIL_FROM: "mail@wallet.example",
    MORTISE_INBOX_ADDRESS: "recovery@wallet.example",
    MORTISE_INBOX_TOKEN: "the-inbox-token-of-the-server-under-test",
    MORTISE_MARKET_ETH_USD: `url=${rpcUrl} price=price time=time`,
    MORTISE_PRICE_SIGNER_KEY: key(3),
    MORTISE_PRICE_BLS_KEY: key(4),
    MORTISE_PRICE_ORACLE: someAddress,
    MORTISE_SOLANA_RPC_URL_LOCAL: rpcUrl,
    MORTISE_SOLANA_FEE_PAYER_KEY: JSON.stringify([...solanaSeed, ...ed25519.getPublicKey(solanaSeed)]),
    MORTISE_LOGIN_URL: "http://127.0.0.1:8787",
    MORTISE_OAUTH_CLIENT_ID_ACME: "id",
    MORTISE_OAUTH_CLIENT_SECRET_ACME: "secret",
    MORTISE_OAUTH_AUTHORIZE_URL_ACME: rpcUrl,
    MORTISE_OAUTH_TOKEN_URL_ACME: rpcUrl,
    MORTISE_OAUTH_USERINFO_URL_ACME: rpcUrl,
    MORTISE_WALLET_SITE: JSON.stringify({ chain: { id: 31337, name: "Local" }, apiKey: "mortise_sample" }),
  };
}
