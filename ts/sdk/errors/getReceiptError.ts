import { isAddressEqual, isHex, type Log, parseEventLogs } from "viem";
import { entryPoint08Abi, type UserOperationReceipt } from "viem/account-abstraction";
import { type DecodeOptions, decodeRevertReason } from "./decodeRevertReason.js";
import { UserOperationError } from "./userOperationError.js";

type Receipt = Pick<UserOperationReceipt, "success" | "entryPoint" | "userOpHash" | "reason"> & {
  receipt: { logs: Log[] };
};

/** Explains why an included operation failed. It returns nothing for one that succeeded. */
export function getReceiptError(receipt: Receipt, options: DecodeOptions = {}): UserOperationError | undefined {
  if (receipt.success) return undefined;

  // Bundlers need not fill in `reason`, and it cannot tell the account's revert from the paymaster's.
  const event = parseEventLogs({
    abi: entryPoint08Abi,
    eventName: ["UserOperationRevertReason", "PostOpRevertReason", "UserOperationPrefundTooLow"],
    logs: receipt.receipt.logs.filter((log) => isAddressEqual(log.address, receipt.entryPoint)),
  }).find(({ args }) => args.userOpHash === receipt.userOpHash);

  switch (event?.eventName) {
    case "UserOperationPrefundTooLow":
      return new UserOperationError("PREFUND_TOO_LOW");
    case "PostOpRevertReason": {
      const wrapper = decodeRevertReason(event.args.revertReason, options);
      const inner = wrapper?.name === "PostOpReverted" ? wrapper.args?.[0] : undefined;
      const reason = isHex(inner) ? decodeRevertReason(inner, options) : wrapper;
      return new UserOperationError("POST_OP_REVERTED", { reason });
    }
    default: {
      const data = event?.args.revertReason ?? (isHex(receipt.reason) ? receipt.reason : "0x");
      return new UserOperationError("EXECUTION_REVERTED", { reason: decodeRevertReason(data, options) });
    }
  }
}
