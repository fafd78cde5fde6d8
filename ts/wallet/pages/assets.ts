import { type Address, decodeFunctionData, encodeFunctionData, erc20Abi, type Hex, isAddressEqual } from "viem";
import type { WalletSiteConfig } from "../../react/index.js";
import type { Asset } from "../ui/index.js";

/** Without `token` it is the chain's own currency. */
export type Payment = { to: Address; amount: bigint; token?: Address | undefined };

type Call = { to: Address; value?: bigint | undefined; data?: Hex | undefined };

/** `undefined` for a token that this wallet does not list. */
export function findAsset({ chain, tokens }: WalletSiteConfig, token: Address | undefined): Asset | undefined {
  return token ? tokens.find(({ address }) => isAddressEqual(address, token)) : chain.nativeCurrency;
}

export function toCall({ to, amount, token }: Payment): Call {
  if (!token) return { to, value: amount };
  return { to: token, data: encodeFunctionData({ abi: erc20Abi, functionName: "transfer", args: [to, amount] }) };
}

/** `undefined` unless the calls are one payment and nothing else. */
export function toPayment([call, ...others]: readonly Call[]): Payment | undefined {
  if (!call || others.length > 0) return undefined;
  const { to, value = 0n, data = "0x" } = call;
  if (data === "0x") return { to, amount: value };
  try {
    const { functionName, args } = decodeFunctionData({ abi: erc20Abi, data });
    return functionName === "transfer" && value === 0n ? { to: args[0], amount: args[1], token: to } : undefined;
  } catch {
    return undefined;
  }
}
