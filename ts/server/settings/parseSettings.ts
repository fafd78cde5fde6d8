import { isIP } from "node:net";
import { z } from "zod";
import { readChainSettings } from "../chains/settings.js";
import { readEmailRelayerSettings } from "../emailRecovery/settings.js";
import { readKeeperSettings } from "../keeper/settings.js";
import { readLoginSettings } from "../login/settings.js";
import { readMailSettings } from "../mail/settings.js";
import { readPriceSettings } from "../prices/settings.js";
import { readProxySettings } from "../proxy/settings.js";
import { readRecoverySettings } from "../recovery/settings.js";
import { readSenderSettings } from "../sender/settings.js";
import { readSiteSettings } from "../site/settings.js";
import { readSolanaSettings } from "../solana/settings.js";
import { readSponsorshipSettings } from "../sponsorship/settings.js";
import { readMasterKeys } from "../vault/settings.js";
import { readWalletSettings } from "../wallet/prepare/settings.js";
import { readWebhookSettings } from "../webhooks/settings.js";
import { listOf, origin, wholeNumber } from "./fields.js";
import { SettingsReader, type Variables } from "./SettingsReader.js";

const mebibyte = 2 ** 20;
const logLevels = ["debug", "info", "warn", "error", "silent"] as const;

const logLevel = z
  .string()
  .toLowerCase()
  .pipe(z.enum(logLevels, `must be one of ${logLevels.join(", ")}`));
const host = z.string().refine((text) => text === "localhost" || isIP(text), "must be an IP address or localhost");
const databaseUrl = z
  .string()
  .regex(/^postgres(ql)?:\/\/\S+$/, "must be a URL that starts with postgres://")
  // The driver also takes a user without a host, for a socket.
  .refine(
    (text) => URL.canParse(text.replace("@/", "@localhost/")),
    "must be a valid URL, with any /, ? or # in its password percent-encoded",
  );
const adminKey = z
  .string()
  .regex(/^[!-~]{32,}$/, "must be 32 or more characters without spaces: try `openssl rand -hex 32`");

/** The schema of all settings. A service keeps its own in its folder, and has one line here. */
function readSettings(read: SettingsReader) {
  return {
    host: read.one("MORTISE_HOST", host.default("127.0.0.1")),
    port: read.one("PORT", wholeNumber(0, 65_535).default(8787)),
    logLevel: read.one("MORTISE_LOG_LEVEL", logLevel.default("info")),
    allowedOrigins: read.one("MORTISE_ALLOWED_ORIGINS", listOf(origin).default([])),
    trustedProxies: read.one("MORTISE_TRUSTED_PROXIES", wholeNumber(0, 10).default(0)),
    maxBodyBytes: read.one("MORTISE_MAX_BODY_BYTES", wholeNumber(1, 256 * mebibyte).default(mebibyte)),
    maxBatchLength: read.one("MORTISE_MAX_BATCH_LENGTH", wholeNumber(1, 10_000).default(100)),
    maxReplyBytes: read.one("MORTISE_MAX_REPLY_BYTES", wholeNumber(1, 256 * mebibyte).default(10 * mebibyte)),
    ratePerSecond: read.one("MORTISE_RATE_PER_SECOND", wholeNumber(1, 1_000_000).default(100)),
    rateBurst: read.one("MORTISE_RATE_BURST", wholeNumber(1, 1_000_000).default(500)),
    upstreamTimeoutMs: read.one("MORTISE_UPSTREAM_TIMEOUT_MS", wholeNumber(1, 600_000).default(10_000)),
    shutdownTimeoutMs: read.one("MORTISE_SHUTDOWN_TIMEOUT_MS", wholeNumber(0, 600_000).default(15_000)),
    jobIntervalMs: read.one("MORTISE_JOB_INTERVAL_MS", wholeNumber(500, 600_000).default(2000)),
    databaseUrl: read.one("DATABASE_URL", databaseUrl.optional()),
    dataDir: read.one("MORTISE_DATA_DIR", z.string().default(".mortise-server")),
    adminKey: read.one("MORTISE_ADMIN_KEY", adminKey.optional()),
    masterKeys: readMasterKeys(read),
    chains: readChainSettings(read),
    solana: readSolanaSettings(read),
    sponsorship: readSponsorshipSettings(read),
    keeper: readKeeperSettings(read),
    emailRelayer: readEmailRelayerSettings(read),
    prices: readPriceSettings(read),
    login: readLoginSettings(read),
    mail: readMailSettings(read),
    webhooks: readWebhookSettings(read),
    proxy: readProxySettings(read),
    recovery: readRecoverySettings(read),
    sender: readSenderSettings(read),
    site: readSiteSettings(read),
    wallet: readWalletSettings(read),
  };
}

export type Settings = ReturnType<typeof readSettings>;

/** Throws a `SettingsError` for the first bad variable. */
export function parseSettings(variables: Variables): Settings {
  return readSettings(new SettingsReader(variables));
}

/** The names of the variables that the server reads, given these. */
export function settingNames(variables: Variables): string[] {
  const reader = new SettingsReader(variables);
  readSettings(reader);
  return [...reader.names];
}
