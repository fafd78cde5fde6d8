import { type Address, concat, encodePacked, getAddress, type Hex, size } from "viem";
import { assertAmount, assertBytes, assertCount, assertNonZeroAddress } from "../errors/assertions.js";
import { InvalidArgumentError } from "../errors/base.js";
import { defaultRefundGas } from "./charge.js";
import { encodePermit, type PaymasterPermit } from "./permit.js";

/** The terms on which the token paymaster is paid. */
export type TokenPayment = {
  token: Address;
  /** The token's smallest units for 10^18 wei. */
  rate: bigint;
  /** The most that the user accepts to pay. Defaults to `getMaxTokenCharge` of the operation. */
  maxCharge?: bigint | undefined;
  /** The gas that the refund's transfer is given, and is billed at. Defaults to 35,000. */
  refundGas?: number | undefined;
  permit?: PaymasterPermit | undefined;
};

export type PaymasterData = {
  validAfter: number;
  validUntil: number;
  signature: Hex;
  /** Missing for the verifying paymaster. */
  payment?: (TokenPayment & { maxCharge: bigint }) | undefined;
};

const termsOffset = 77;
const permitOffset = termsOffset + 56;

/** A payment's fields as they are signed and sent. */
export function toTerms({ token, rate, maxCharge, refundGas = defaultRefundGas, permit }: TokenPayment) {
  assertNonZeroAddress("payment.token", token);
  assertAmount("payment.rate", rate, 128);
  assertAmount("payment.maxCharge", maxCharge, 128);
  assertCount("payment.refundGas", refundGas, 32);
  return { token, rate, maxCharge, refundGas, permit: encodePermit(permit) };
}

export function encodePaymasterData({ validAfter, validUntil, signature, payment }: PaymasterData): Hex {
  const approval = encodePacked(["uint48", "uint48", "bytes"], [validAfter, validUntil, signature]);
  if (!payment) return approval;
  const { token, rate, maxCharge, refundGas, permit } = toTerms(payment);
  const types = ["address", "uint128", "uint128", "uint32", "bytes"] as const;
  return concat([approval, encodePacked(types, [token, rate, maxCharge, refundGas, permit])]);
}

/** Reads either paymaster's data, so that a wallet can show the token and the maximum before its user signs. */
export function decodePaymasterData(paymasterData: Hex): PaymasterData {
  assertBytes("paymasterData", paymasterData);
  const length = size(paymasterData);
  if (length !== termsOffset && length !== permitOffset && length < permitOffset + 64) {
    throw new InvalidArgumentError("paymasterData", `is ${length} bytes long, which fits no Mortise paymaster.`);
  }
  let offset = 0;
  const take = (bytes: number): Hex => {
    offset += bytes;
    return `0x${paymasterData.slice(2 + 2 * (offset - bytes), 2 + 2 * offset)}`;
  };

  const approval = { validAfter: Number(take(6)), validUntil: Number(take(6)), signature: take(65) };
  if (length === termsOffset) return approval;
  const terms = {
    token: getAddress(take(20)),
    rate: BigInt(take(16)),
    maxCharge: BigInt(take(16)),
    refundGas: Number(take(4)),
  };
  if (length === permitOffset) return { ...approval, payment: terms };
  const permit = { value: BigInt(take(32)), deadline: BigInt(take(32)), signature: take(length - offset) };
  return { ...approval, payment: { ...terms, permit } };
}
