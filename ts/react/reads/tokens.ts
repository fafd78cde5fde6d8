import type { UseQueryResult } from "@tanstack/react-query";
import { type Address, erc20Abi, getAddress } from "viem";
import { assertAddress } from "../../sdk/errors/assertions.js";
import { InvalidArgumentError } from "../../sdk/errors/base.js";
import { isContractRefusal, listCauses } from "../../sdk/errors/causes.js";
import { type ChainContext, readOnce, useChainQuery, usePublicQuery } from "../core/useChainQuery.js";

/** A token's own words: anyone can deploy one that calls itself "USDC". */
export type TokenInfo = { symbol: string; decimals: number };

export type TokenArg = Address | ({ address: Address } & Partial<TokenInfo>);

export type TokensArg = { tokens?: readonly TokenArg[] | undefined };

/** Without `token`, of the chain's own coin. */
export type Balance = TokenInfo & { token?: Address; balance: bigint };

export function toTokenAddress(token: TokenArg): Address {
  const address = typeof token === "string" ? token : token?.address;
  assertAddress("token", address);
  return getAddress(address);
}

async function readToken(client: ChainContext["client"], token: TokenArg): Promise<TokenInfo> {
  const address = toTokenAddress(token);
  const given: Partial<TokenInfo> = typeof token === "string" ? {} : token;
  const [symbol, decimals] = await Promise.all([
    given.symbol ?? client.readContract({ address, abi: erc20Abi, functionName: "symbol" }).catch(ignoreOddAnswer),
    given.decimals ?? client.readContract({ address, abi: erc20Abi, functionName: "decimals" }).catch(ignoreOddAnswer),
  ]);
  // A guess at the decimals would misstate every amount.
  if (decimals === undefined)
    throw new InvalidArgumentError("token", `${address} is not a token that tells its decimals.`);
  return { symbol: symbol || `${address.slice(0, 6)}…`, decimals };
}

/** Both functions are optional, and some old tokens give their symbol as `bytes32`, which does not decode. */
function ignoreOddAnswer(error: unknown): undefined {
  if (!isContractRefusal(error) && listCauses(error).some(({ name }) => failedRequests.has(name))) throw error;
}

const failedRequests = new Set<unknown>(["HttpRequestError", "RpcRequestError", "TimeoutError"]);

export function useToken(address: Address | undefined): UseQueryResult<TokenInfo> {
  return usePublicQuery(["token", address], ({ client }) => readToken(client, address as Address), {
    ...readOnce,
    enabled: address !== undefined,
  });
}

/** The open account's balances: the chain's coin, and then the tokens in their order. */
export function useBalances({ tokens = [] }: TokensArg = {}): UseQueryResult<Balance[]> {
  return useChainQuery(["balances", tokens], async ({ client, account, previous }) => {
    const { symbol, decimals } = client.chain.nativeCurrency;
    const readBalance = async (each: TokenArg): Promise<Balance> => {
      const token = toTokenAddress(each);
      const known = (previous as Balance[] | undefined)?.find((balance) => balance.token === token);
      const info = known ?? (await readToken(client, each));
      const balance = await client.readContract({
        address: token,
        abi: erc20Abi,
        functionName: "balanceOf",
        args: [account],
      });
      return { ...info, token, balance };
    };
    const native = client.getBalance({ address: account }).then((balance) => ({ symbol, decimals, balance }));
    return Promise.all([native, ...tokens.map(readBalance)]);
  });
}
