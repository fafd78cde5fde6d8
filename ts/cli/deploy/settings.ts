import type { Hex, PrivateKeyAccount } from "viem";
import { privateKeyToAccount } from "viem/accounts";
import { CliError } from "../CliError.js";

// No message here repeats its input, which is or may contain a secret.

export function parseDeployerKey(text: string | undefined): PrivateKeyAccount {
  const digits = text?.trim().replace(/^0x/i, "");
  if (!text?.trim() || digits === undefined) {
    throw new CliError("MORTISE_DEPLOYER_KEY is not set. Set it to the private key that pays for the deployment.");
  }
  if (!/^[0-9a-f]{64}$/i.test(digits)) {
    const found = /^[0-9a-f]*$/i.test(digits) ? `${digits.length} digits` : "other characters";
    throw new CliError(`MORTISE_DEPLOYER_KEY must be 64 hexadecimal digits, with or without 0x, but it has ${found}.`);
  }
  try {
    return privateKeyToAccount(`0x${digits}` satisfies Hex);
  } catch {
    throw new CliError("MORTISE_DEPLOYER_KEY is not a private key: it is zero, or too large for secp256k1.");
  }
}

export function parseRpcUrl(text: string): URL {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url?.protocol !== "http:" && url?.protocol !== "https:") {
    throw new CliError("--rpc-url must be a URL that starts with http:// or https://.");
  }
  return url;
}
