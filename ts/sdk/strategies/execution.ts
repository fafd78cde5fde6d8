import { concat, encodeFunctionData, type Hex, hexToBigInt, isAddressEqual } from "viem";
import { strategyModuleAbi as abi } from "../../bindings/abis.js";
import type { ContractCall } from "../account/calls.js";
import { assertBytes, assertNonZeroAddress } from "../errors/assertions.js";
import { InvalidArgumentError } from "../errors/base.js";
import { isQuantity } from "../hex.js";
import { getModule, type ModuleOption } from "./module.js";
import { unpackStrategyNonce } from "./nonce.js";
import type { SignedStrategy } from "./signStrategy.js";
import { toTransaction } from "./strategy.js";

/** For anyone to send. The sender is the keeper, and earns the refund. Every field is checked, as JSON may be. */
export function toExecuteStrategyCall(signed: SignedStrategy): ContractCall {
  const { account, nonce, signature, value } = signed;
  assertNonZeroAddress("account", account);
  assertBytes("signature", signature);
  if (!isAddressEqual(unpackStrategyNonce(nonce).account, account)) {
    throw new InvalidArgumentError("nonce", `belongs to another account than ${account}.`);
  }
  if (!isQuantity(value)) {
    throw new InvalidArgumentError("value", `must be a number in 0x-prefixed hex, but is ${String(value)}.`);
  }
  const { isTriggered, fields } = toTransaction({ ...signed, value: hexToBigInt(value) });
  const signatures = concat([nonce, signature]);
  const data = isTriggered
    ? encodeFunctionData({ abi, functionName: "executeTriggeredStrategy", args: [account, fields, signatures] })
    : encodeFunctionData({ abi, functionName: "executeStrategy", args: [account, fields, signatures] });
  return { to: getModule(signed), data };
}

/** For the account to send. A `SignedStrategy` fits. */
export function toCancelStrategyCall(parameters: ModuleOption & { nonce: Hex }): ContractCall {
  assertBytes("nonce", parameters.nonce, 32);
  const data = encodeFunctionData({ abi, functionName: "cancelStrategy", args: [hexToBigInt(parameters.nonce)] });
  return { to: getModule(parameters), data };
}

/** For the account to send. It ends all that the account has signed, and keeps the settings. */
export function toCancelAllStrategiesCall(parameters: ModuleOption = {}): ContractCall {
  return { to: getModule(parameters), data: encodeFunctionData({ abi, functionName: "cancelAllStrategies" }) };
}
