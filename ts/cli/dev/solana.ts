import { randomBytes } from "node:crypto";
import { ed25519 } from "@noble/curves/ed25519";
import { CliError } from "../CliError.js";
import { resolveOptional } from "../optionalDependency.js";
import { listen } from "../serve/listen.js";
import type { LocalSolana } from "./solanaNode/LocalSolana.js";

export interface SolanaOptions {
  /** On loopback. Defaults to any free one. */
  port?: number;
  /** Whether the block height follows the clock. Defaults to true. A test calls `node.advance` instead. */
  ticks?: boolean;
}

export interface DevSolana {
  url: string;
  /** What a policy calls this chain. */
  chain: string;
  feePayer: string;
  /** The server's settings for it. */
  variables: Record<string, string>;
  node: LocalSolana;
  stop(): Promise<void>;
}

const feePayerLamports = 1000n * 10n ** 9n;

/**
 * Starts a Solana node over litesvm, with a funded fee payer. The chain and the payer's key are new at each start, so
 * there is no public development key. Throws a `CliError` if litesvm is missing or has no build for this machine.
 */
export async function startSolana({ port = 0, ticks = true }: SolanaOptions = {}): Promise<DevSolana> {
  resolveOptional("litesvm", "the local Solana node");
  await import("litesvm").catch((cause) => {
    throw new CliError("The optional dependency litesvm (the local Solana node) does not load here.", { cause });
  });
  const { getAddressDecoder, lamports } = await import("@solana/kit");
  const { LocalSolana } = await import("./solanaNode/LocalSolana.js");
  const { toHandler } = await import("./solanaNode/rpc.js");

  const node = new LocalSolana(ticks);
  const seed = randomBytes(32);
  const publicKey = ed25519.getPublicKey(seed);
  const feePayer = getAddressDecoder().decode(publicKey);
  node.svm.airdrop(feePayer, lamports(feePayerLamports));

  const listener = await listen(toHandler(node), { host: "127.0.0.1", port });
  return {
    url: listener.url,
    chain: "solana:local",
    feePayer,
    variables: {
      MORTISE_SOLANA_RPC_URL_LOCAL: listener.url,
      MORTISE_SOLANA_FEE_PAYER_KEY: JSON.stringify([...seed, ...publicKey]),
      // Made up, as local SOL is worth nothing.
      MORTISE_SOLANA_USD_PRICE: "100",
    },
    node,
    async stop() {
      await listener.stop(0);
    },
  };
}
