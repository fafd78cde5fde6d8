import {
  type Address,
  type Client,
  concat,
  getAddress,
  type Hex,
  numberToHex,
  padHex,
  slice,
  type TypedDataDefinition,
  zeroAddress,
} from "viem";
import type { UserOperation } from "viem/account-abstraction";
import { getCode } from "viem/actions";
import { getAction } from "viem/utils";
import { eip7702Marker } from "../account/operation.js";
import { delegationPrefix } from "../eip7702/getDelegate.js";
import {
  assertAddress,
  assertBytes,
  assertCount,
  assertNonZeroAddress,
  assertTime,
  assertUint,
} from "../errors/assertions.js";
import { InvalidArgumentError } from "../errors/base.js";
import { getMaxOperationCost, getMaxTokenCharge, getMinPostOpGasLimit } from "./charge.js";
import { type TokenPayment, toTerms } from "./data.js";

/** An operation with all its gas fields, the paymaster's two limits included. */
export type OperationToApprove = Omit<UserOperation<"0.7" | "0.8">, "signature" | "authorization"> & {
  authorization?: { address: Address } | undefined;
};

export type PaymasterApproval = {
  chainId: number;
  paymaster: Address;
  userOperation: OperationToApprove;
  /** The EIP-7702 delegate that the sender will have, from `getOperationDelegate`. */
  delegate: Address | undefined;
  validAfter?: number | undefined;
  validUntil: number;
  /** For the token paymaster only. */
  payment?: TokenPayment | undefined;
};

const Operation = [
  { name: "sender", type: "address" },
  { name: "nonce", type: "uint256" },
  { name: "initCode", type: "bytes" },
  { name: "delegate", type: "address" },
  { name: "callData", type: "bytes" },
  { name: "accountGasLimits", type: "bytes32" },
  { name: "preVerificationGas", type: "uint256" },
  { name: "gasFees", type: "bytes32" },
  { name: "paymasterVerificationGasLimit", type: "uint128" },
  { name: "paymasterPostOpGasLimit", type: "uint128" },
];
const Sponsorship = [
  { name: "operation", type: "Operation" },
  { name: "validAfter", type: "uint48" },
  { name: "validUntil", type: "uint48" },
];
const TokenPaymentFields = [
  ...Sponsorship,
  { name: "token", type: "address" },
  { name: "rate", type: "uint128" },
  { name: "maxCharge", type: "uint128" },
  { name: "refundGas", type: "uint32" },
  { name: "permit", type: "bytes" },
];

/** The delegate that the operation's authorization names, or else the sender's present one. A contract has none. */
export async function getOperationDelegate(
  client: Client,
  { sender, authorization }: Pick<OperationToApprove, "sender" | "authorization">,
): Promise<Address | undefined> {
  if (authorization) return authorization.address;
  assertAddress("sender", sender);
  const code = await getAction(client, getCode, "getCode")({ address: sender });
  return code?.startsWith(delegationPrefix) ? getAddress(slice(code, 3)) : undefined;
}

/** What a paymaster's signer signs. It refuses what the paymaster would, and an approval that never expires. */
export function getPaymasterTypedData(approval: PaymasterApproval): TypedDataDefinition {
  const { chainId, paymaster, validAfter = 0, validUntil } = approval;
  assertCount("chainId", chainId, 53);
  assertNonZeroAddress("paymaster", paymaster);
  assertTime("validAfter", validAfter);
  assertTime("validUntil", validUntil);
  if (validUntil <= validAfter) throw new InvalidArgumentError("validUntil", `must be later than ${validAfter}.`);

  const domain = { name: "MortisePaymaster", version: "1", chainId, verifyingContract: paymaster };
  const message = { operation: toOperation(approval), validAfter, validUntil };
  const payment = completePayment(approval);
  if (!payment) return { domain, types: { Sponsorship, Operation }, primaryType: "Sponsorship", message };
  return {
    domain,
    types: { TokenPayment: TokenPaymentFields, Operation },
    primaryType: "TokenPayment",
    message: { ...message, ...toTerms(payment) },
  };
}

/** Fills in the maximum charge, and checks the operation's limits against the terms. */
export function completePayment({ userOperation, payment }: PaymasterApproval) {
  if (!payment) return undefined;
  const needed = getMaxTokenCharge({ userOperation, rate: payment.rate });
  const { maxCharge = needed } = payment;
  if (maxCharge < needed) {
    throw new InvalidArgumentError("payment.maxCharge", `is ${maxCharge}, but the operation may cost ${needed}.`);
  }
  const minimum = getMinPostOpGasLimit(payment.refundGas);
  if ((userOperation.paymasterPostOpGasLimit ?? 0n) < minimum) {
    throw new InvalidArgumentError("userOperation.paymasterPostOpGasLimit", `must be at least ${minimum}.`);
  }
  return { ...payment, maxCharge };
}

function toOperation({ userOperation: operation, delegate = zeroAddress }: PaymasterApproval) {
  const { sender, nonce, callData, preVerificationGas, paymasterVerificationGasLimit, paymasterPostOpGasLimit } =
    operation;
  assertNonZeroAddress("userOperation.sender", sender);
  assertUint("userOperation.nonce", nonce, 256);
  assertBytes("userOperation.callData", callData);
  assertUint("userOperation.maxPriorityFeePerGas", operation.maxPriorityFeePerGas, 120);
  assertAddress("delegate", delegate);
  // It checks the other gas fields.
  getMaxOperationCost(operation);
  return {
    sender,
    nonce,
    initCode: toInitCode(operation),
    delegate,
    callData,
    accountGasLimits: packHalves(operation.verificationGasLimit, operation.callGasLimit),
    preVerificationGas,
    gasFees: packHalves(operation.maxPriorityFeePerGas, operation.maxFeePerGas),
    paymasterVerificationGasLimit,
    paymasterPostOpGasLimit,
  };
}

function toInitCode({ factory, factoryData }: OperationToApprove): Hex {
  if (!factory) return "0x";
  const address = factory === eip7702Marker ? padHex(factory, { dir: "right", size: 20 }) : factory;
  assertAddress("userOperation.factory", address);
  assertBytes("userOperation.factoryData", factoryData ?? "0x");
  return concat([address, factoryData ?? "0x"]);
}

function packHalves(high: bigint, low: bigint): Hex {
  return numberToHex((high << 128n) | low, { size: 32 });
}
