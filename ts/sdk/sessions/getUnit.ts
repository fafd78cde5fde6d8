import { type Address, type Client, erc20Abi, formatUnits, isAddressEqual } from "viem";
import { readContract } from "viem/actions";

/** How to write amounts of an asset. */
export type Unit = { name: string; format(amount: bigint): string };

/** A token that the caller vouches for. */
export type KnownToken = { address: Address; symbol: string; decimals: number };

export function getNativeUnit({ chain }: Client): Unit {
  const { symbol, decimals } = chain?.nativeCurrency ?? { symbol: "wei", decimals: 0 };
  return { name: chain ? symbol : "the native coin", format: (amount) => `${formatUnits(amount, decimals)} ${symbol}` };
}

/** A token can call itself anything, so an unknown one is shown by address, with its symbol only if that is one plain word. */
export async function getTokenUnit(
  client: Client,
  address: Address,
  knownTokens: readonly KnownToken[] = [],
): Promise<Unit> {
  const known = knownTokens.find((token) => isAddressEqual(token.address, address));
  if (known)
    return { name: known.symbol, format: (amount) => `${formatUnits(amount, known.decimals)} ${known.symbol}` };
  // Both functions are optional, and the wording without them is still true.
  const [symbol, decimals] = await Promise.all([
    readContract(client, { address, abi: erc20Abi, functionName: "symbol" }).catch(() => undefined),
    readContract(client, { address, abi: erc20Abi, functionName: "decimals" }).catch(() => undefined),
  ]);
  const name =
    symbol && /^[A-Za-z0-9][\w.+-]{0,11}$/.test(symbol) ? `"${symbol}" (token ${address})` : `token ${address}`;
  if (decimals === undefined || decimals > 36) return { name, format: (amount) => `${amount} base units of ${name}` };
  return { name, format: (amount) => `${formatUnits(amount, decimals)} of ${name}` };
}
