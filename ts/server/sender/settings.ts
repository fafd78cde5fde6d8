import { type PrivateKeyAccount, parseEther, parseGwei, parseUnits } from "viem";
import { z } from "zod";
import { signingKey, wholeNumber } from "../settings/fields.js";
import { SettingsError, type SettingsReader } from "../settings/SettingsReader.js";

export interface SenderSettings {
  account: PrivateKeyAccount;
  maxGas: bigint;
  stuckAfterMs: number;
  dailyBudget(chainId: number): bigint;
  maxFeePerGas(chainId: number): bigint;
  /** The percentage of a chain's budget that a service may use. */
  share(service: string): number;
}

function decimal(decimals: number, example: string) {
  return z
    .string()
    .regex(new RegExp(`^\\d{1,12}(\\.\\d{1,${decimals}})?$`), `must be a number without a unit, such as ${example}`)
    .transform((text) => parseUnits(text, decimals));
}

/** Undefined without a key. The other settings are checked either way. */
export function readSenderSettings(read: SettingsReader): SenderSettings | undefined {
  const account = read.one("MORTISE_RELAYER_KEY", signingKey.optional());
  const percentage = wholeNumber(0, 100);
  const defaultShare = read.one("MORTISE_RELAYER_SHARE", percentage.default(50));
  const shares = read.family("MORTISE_RELAYER_SHARE_", percentage);
  const limits = {
    maxGas: BigInt(read.one("MORTISE_RELAYER_MAX_GAS", wholeNumber(21_000, 1_000_000_000).default(5_000_000))),
    stuckAfterMs: 1000 * read.one("MORTISE_RELAYER_STUCK_SECONDS", wholeNumber(1, 3600).default(60)),
    dailyBudget: readByChain(read, "MORTISE_RELAYER_DAILY_BUDGET", decimal(18, "0.5"), parseEther("0.5")),
    maxFeePerGas: readByChain(read, "MORTISE_RELAYER_MAX_FEE_GWEI", decimal(9, "100"), parseGwei("100")),
    share: (service: string) => shares.get(service.toUpperCase().replaceAll("-", "_")) ?? defaultShare,
  };
  return account && { account, ...limits };
}

/** Chains differ in coin and price, so `NAME_8453` overrides `NAME` on that chain. */
function readByChain(read: SettingsReader, name: string, schema: z.ZodType<bigint, string>, fallback: bigint) {
  const general = read.one(name, schema.optional()) ?? fallback;
  const overrides = read.family(`${name}_`, schema);
  for (const suffix of overrides.keys()) {
    if (!/^[1-9]\d*$/.test(suffix)) {
      throw new SettingsError(`${name}_${suffix} must end in a chain's id, as ${name}_8453 does.`);
    }
  }
  return (chainId: number) => overrides.get(String(chainId)) ?? general;
}
