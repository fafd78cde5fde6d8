import { type Address, type Hex, maxUint48, maxUint128 } from "viem";
import { assertNonZeroAddress } from "../errors/assertions.js";
import { CannotSignError } from "../errors/base.js";
import { getEcdsaStub } from "../signers/ecdsa.js";
import { type Owner, toKey } from "../signers/key.js";
import { completePayment, getPaymasterTypedData, type PaymasterApproval } from "./approval.js";
import { getMinPostOpGasLimit } from "./charge.js";
import { encodePaymasterData, type TokenPayment } from "./data.js";

export type PaymasterFields = { paymaster: Address; paymasterData: Hex };

/** Long past, and with no zero among the four bytes that a real time fills: a zero byte is cheaper calldata. */
const stubValidAfter = 0x01010101;

/** An operation's paymaster fields for estimating gas. Nobody signed them, so they can never be spent. */
export function getPaymasterStubFields(parameters: {
  paymaster: Address;
  payment?: TokenPayment | undefined;
}): PaymasterFields & { paymasterPostOpGasLimit: bigint } {
  const { paymaster, payment } = parameters;
  assertNonZeroAddress("paymaster", paymaster);
  const paymasterData = encodePaymasterData({
    validAfter: stubValidAfter,
    validUntil: Number(maxUint48),
    signature: getEcdsaStub(),
    // A bundler estimates with limits and fees of its own, which no real maximum would fit.
    payment: payment && { ...payment, maxCharge: maxUint128 },
  });
  return { paymaster, paymasterData, paymasterPostOpGasLimit: payment ? getMinPostOpGasLimit(payment.refundGas) : 0n };
}

/** An operation's final paymaster fields. Any later change to the operation, but for its signature, voids them. */
export async function signPaymasterFields(parameters: PaymasterApproval & { signer: Owner }): Promise<PaymasterFields> {
  const { paymaster, validAfter = 0, validUntil } = parameters;
  const typedData = getPaymasterTypedData(parameters);
  const key = await toKey(parameters.signer, "signer");
  const { signature, isEcdsa } = await key.sign({ type: "typedData", typedData });
  if (!isEcdsa)
    throw new CannotSignError(`A paymaster takes only a key's own signature, and ${key.address} gave none.`);
  const payment = completePayment(parameters);
  return { paymaster, paymasterData: encodePaymasterData({ validAfter, validUntil, signature, payment }) };
}
