import { getMaxOperationCost } from "../paymasters/charge.js";
import { decodePaymasterData } from "../paymasters/data.js";
import type { WalletContext } from "./context.js";
import { ensure, isSameHex } from "./replies.js";
import type { CallsRequest, FeePayment, Operation } from "./types.js";

/** Reads who pays from the operation itself. The server's `feePayment` binds nobody. */
export function checkPayment(context: WalletContext, operation: Operation, request: CallsRequest): FeePayment {
  const { paymaster, paymasterData = "0x" } = operation;
  const { capabilities, maxCost } = request;
  // It also refuses gas fields that are too wide for the hash's packing.
  const cost = getMaxOperationCost({ paymasterVerificationGasLimit: 0n, paymasterPostOpGasLimit: 0n, ...operation });
  if (!capabilities.paymasterService) {
    ensure(!paymaster, "payment", "adds a paymaster that was not asked for");
    ensure(maxCost === undefined || cost <= maxCost, "payment", `may cost ${cost} wei, above \`maxCost\``);
    return { sponsored: false, maxAmount: cost };
  }

  // Before 0.8, the EntryPoint reads a zero address as no paymaster.
  ensure(paymaster && BigInt(paymaster) !== 0n, "payment", "has no paymaster, so the account would pay");
  const { payment } = decodePaymasterData(paymasterData);
  const { erc20 } = capabilities.paymasterService;
  if (!erc20) {
    ensure(!payment, "payment", "charges tokens for calls that were to be sponsored");
    return { sponsored: true, maxAmount: cost };
  }

  ensure(payment && isSameHex(payment.token, erc20.tokenAddress), "payment", `does not pay in ${erc20.tokenAddress}`);
  const { token, maxCharge } = payment;
  ensure(maxCharge <= erc20.maxTokenAmount, "payment", `may charge ${maxCharge}, above \`maxTokenAmount\``);
  ensure(isSameHex(paymaster, context.tokenPaymaster ?? paymaster), "payment", "names another token paymaster");
  return { sponsored: false, tokenAddress: token, maxAmount: maxCharge };
}
