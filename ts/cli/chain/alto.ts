import { devNull } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { entryPoint07Address, entryPoint08Address } from "viem/account-abstraction";
import { resolveOptional } from "../optionalDependency.js";
import { type Service, startService } from "../process/startService.js";
import { developmentKey, keyIndexes } from "./developmentKeys.js";

const loopbackOnly = fileURLToPath(new URL("../process/loopbackOnly.cjs", import.meta.url));

export interface AltoOptions {
  /** An anvil chain that has both EntryPoints. */
  rpcUrl: string;
  signal?: AbortSignal;
}

/** Alto is GPL-3.0, so it only ever runs as a process of its own. */
export function findAlto(): string {
  return join(dirname(resolveOptional("@pimlico/alto", "the local bundler")), "cli", "alto.js");
}

/** Starts the Alto bundler on a free loopback port, for EntryPoint 0.7 and 0.8. */
export function startAlto({ rpcUrl, signal }: AltoOptions): Promise<Service> {
  const options = {
    entrypoints: [entryPoint07Address, entryPoint08Address].join(","),
    "rpc-url": rpcUrl,
    port: 0,
    "executor-private-keys": keyIndexes.bundlerExecutors.map(developmentKey).join(","),
    "utility-private-key": developmentKey(keyIndexes.bundlerUtility),
    // Safe mode rejects every operation on anvil.
    "safe-mode": false,
    // Alto polls at a quarter of this, and anvil mines at once.
    "block-time": 200,
    "max-bundle-interval": 200,
    // A cached height would hide the newest receipts.
    "block-number-cache-ttl": 0,
    // Anvil suggests the tip of its last block. If Alto passed on what operations overpay, fees would double with each.
    "bundler-initial-commission": 100,
    // Receipts from earlier runs are found by searching this many blocks of logs.
    "max-block-range": 1_000_000,
    // With the default 130 and 100, Alto fails its own check of a cheap call's estimate once the base fee has decayed.
    "v7-verification-gas-limit-multiplier": 170,
    "v7-call-gas-limit-multiplier": 120,
    // For `POST /dev/bundling`.
    "enable-debug-endpoints": true,
    "enable-cors": true,
    "log-level": "warn",
    json: true,
  };
  return startService({
    name: "The bundler (Alto)",
    command: process.execPath,
    args: [
      "--require",
      loopbackOnly,
      findAlto(),
      ...Object.entries(options).map(([key, value]) => `--${key}=${value}`),
    ],
    env: isolatedEnvironment(),
    signal,
  });
}

/** Alto would otherwise take its settings and its telemetry targets from the user's environment and `.env` file. */
function isolatedEnvironment(): NodeJS.ProcessEnv {
  return { PATH: process.env.PATH, DOTENV_CONFIG_PATH: devNull };
}
