import {
  type Address,
  type Client,
  getAddress,
  type Hex,
  hexToBigInt,
  numberToHex,
  type TypedDataDefinition,
} from "viem";
import { getChainId, getCode } from "viem/actions";
import { getTime } from "../account/getTime.js";
import { delegationPrefix } from "../eip7702/getDelegate.js";
import { assertBytes, assertWholeNumber } from "../errors/assertions.js";
import { InvalidArgumentError } from "../errors/base.js";
import { toError } from "./errors.js";
import { getStrategyListing } from "./listings.js";
import { getModule, type ModuleOption } from "./module.js";
import { noDeadline, packStrategyNonce, randomSalt } from "./nonce.js";
import { getStrategySettings } from "./settings.js";
import { type Strategy, type StrategyOperation, toTransaction } from "./strategy.js";

const strategyFields = [
  { name: "operation", type: "uint8" },
  { name: "strategy", type: "address" },
  { name: "value", type: "uint256" },
  { name: "strategyData", type: "bytes" },
] as const;
const triggerFields = [
  { name: "trigger", type: "address" },
  { name: "triggerData", type: "bytes" },
] as const;
const nonceField = { name: "nonce", type: "uint256" } as const;

/** All that a keeper needs. It survives `JSON.stringify` unchanged. */
export type SignedStrategy = {
  chainId: number;
  module: Address;
  account: Address;
  operation: StrategyOperation;
  strategy: Address;
  /** In wei. */
  value: Hex;
  strategyData: Hex;
  trigger?: Address;
  triggerData?: Hex;
  /** Names the strategy in events and in a cancellation. `unpackStrategyNonce` gives its deadline. */
  nonce: Hex;
  /** The account's ERC-1271 signature. */
  signature: Hex;
};

export type SignStrategyParameters = ModuleOption &
  Strategy & {
    /** A smart account that has the module, such as the result of `toMortiseAccount`. */
    account: { address: Address; signTypedData(typedData: TypedDataDefinition): Promise<Hex> };
    /** The last Unix second in which the strategy may run. Defaults to no end. */
    deadline?: number | undefined;
    /** Defaults to a random one. Of strategies that share a salt and a deadline, only one can run. */
    salt?: number | undefined;
  };

/** Signs a strategy for one run. Nothing is sent: whoever holds the result can run it. */
export async function signStrategy(client: Client, parameters: SignStrategyParameters): Promise<SignedStrategy> {
  const { account, operation = "call", deadline = noDeadline, salt = randomSalt() } = parameters;
  if (typeof account?.signTypedData !== "function") {
    throw new InvalidArgumentError("account", "must be a smart account that can sign, not only its address.");
  }
  assertWholeNumber("deadline", deadline, 32);
  const module = getModule(parameters);
  const transaction = toTransaction(parameters);
  const { fields } = transaction;

  const [settings, chainId, { now }] = await Promise.all([
    getStrategySettings(client, { account: account.address, module }),
    getChainId(client),
    getTime(client),
    assertFixedCode(client, "strategy", fields.strategy),
    transaction.isTriggered && assertFixedCode(client, "trigger", transaction.fields.trigger),
  ]);
  if (deadline < now) throw new InvalidArgumentError("deadline", `must not be before ${now}, but is ${deadline}.`);
  if (!settings.isInstalled) throw toError("ExecutorNotInstalled", [account.address]);
  if (operation === "delegatecall" && !settings.allowsDelegatecall) {
    throw toError("DelegatecallNotEnabled", [account.address]);
  }
  if (!(await getStrategyListing(client, parameters))) throw toError("StrategyNotListed", [fields.strategy]);

  const nonce = packStrategyNonce({ account: account.address, epoch: settings.epoch, deadline, salt });
  const signature = await account.signTypedData(getStrategyTypedData({ ...parameters, chainId, nonce }));
  const value = numberToHex(fields.value);
  return { chainId, module, account: getAddress(account.address), ...fields, operation, value, nonce, signature };
}

/** What the account signs, for a signer that `signStrategy` cannot drive. */
export function getStrategyTypedData(
  parameters: ModuleOption & Strategy & { chainId: number; nonce: Hex },
): TypedDataDefinition {
  const { chainId, nonce } = parameters;
  assertWholeNumber("chainId", chainId, 53);
  assertBytes("nonce", nonce, 32);
  const { isTriggered, fields } = toTransaction(parameters);
  return {
    domain: { name: "StrategyModule", version: "0.2.0", chainId, verifyingContract: getModule(parameters) },
    types: isTriggered
      ? { ExecuteTriggeredStrategy: [...strategyFields, ...triggerFields, nonceField] }
      : { ExecuteStrategy: [...strategyFields, nonceField] },
    primaryType: isTriggered ? "ExecuteTriggeredStrategy" : "ExecuteStrategy",
    message: { ...fields, nonce: hexToBigInt(nonce) },
  };
}

/** A signature names only an address, so whoever put code there later would decide what was signed. */
async function assertFixedCode(client: Client, argument: string, address: Address): Promise<void> {
  const code = await getCode(client, { address });
  if (!code) throw new InvalidArgumentError(argument, `must be a contract, but ${address} has no code on this chain.`);
  if (code.startsWith(delegationPrefix)) {
    throw new InvalidArgumentError(argument, `must be a contract, but ${address} is an EOA that can change its code.`);
  }
}
