import { type Address, encodeFunctionData } from "viem";
import { oracleEntrypointAbi as abi } from "../../bindings/abis.js";
import type { ContractCall } from "../account/calls.js";
import { assertNonZeroAddress, assertUint } from "../errors/assertions.js";
import { getOracle, type OracleOption } from "./contracts.js";
import { assertSignedData, assertSignedFee, type SignedOracleData, type SignedOracleFee } from "./signatures.js";

/** Anyone may send it. */
export function toSetOracleFeeCall(parameters: SignedOracleFee & OracleOption): ContractCall {
  assertSignedFee(parameters);
  const { provider, nonce, dataKey, fee, r, s, v } = parameters;
  return {
    to: getOracle(parameters),
    data: encodeFunctionData({ abi, functionName: "setPrice", args: [provider, nonce, dataKey, fee, r, s, v] }),
  };
}

/** Stores each value, unless the oracle already has one as new. Anyone may send it. */
export function toOfferOracleDataCall(parameters: { data: readonly SignedOracleData[] } & OracleOption): ContractCall {
  for (const signed of parameters.data) assertSignedData(signed);
  return {
    to: getOracle(parameters),
    data: encodeFunctionData({ abi, functionName: "offerData", args: [parameters.data] }),
  };
}

/** Retires the sender as a provider, for good. Send it from the provider's own key. */
export function toBurnOracleProviderCall(parameters: OracleOption = {}): ContractCall {
  return { to: getOracle(parameters), data: encodeFunctionData({ abi, functionName: "setProviderIsBurned" }) };
}

/** Only `target` can spend or withdraw the deposit. */
export function toOracleDepositCall(parameters: { target: Address; amount: bigint } & OracleOption): ContractCall {
  const { target, amount } = parameters;
  assertNonZeroAddress("target", target);
  assertUint("amount", amount, 256);
  return {
    to: getOracle(parameters),
    value: amount,
    data: encodeFunctionData({ abi, functionName: "deposit", args: [target] }),
  };
}

/** Pays the sender from its own deposit. */
export function toOracleWithdrawCall(parameters: { amount: bigint } & OracleOption): ContractCall {
  assertUint("amount", parameters.amount, 256);
  return {
    to: getOracle(parameters),
    data: encodeFunctionData({ abi, functionName: "withdraw", args: [parameters.amount] }),
  };
}
