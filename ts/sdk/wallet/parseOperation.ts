import { hexToBigInt } from "viem";
import type { RpcUserOperation } from "viem/account-abstraction";
import { eip7702Marker } from "../account/operation.js";
import { assertAddress, assertBytes } from "../errors/assertions.js";
import type { Operation } from "./types.js";

export type WireOperation = Omit<RpcUserOperation<"0.7">, "signature">;

/** Keeps only the fields that the hash covers, so that what is checked, signed and sent is one thing. */
export function parseOperation(data: WireOperation): Operation {
  const { sender, callData, factory, factoryData = "0x", paymaster, paymasterData = "0x" } = data;
  assertAddress("sender", sender);
  if (factory && factory !== eip7702Marker) assertAddress("factory", factory);
  if (paymaster) assertAddress("paymaster", paymaster);
  for (const [name, bytes] of Object.entries({ callData, factoryData, paymasterData })) assertBytes(name, bytes);
  return {
    sender,
    nonce: hexToBigInt(data.nonce),
    callData,
    callGasLimit: hexToBigInt(data.callGasLimit),
    verificationGasLimit: hexToBigInt(data.verificationGasLimit),
    preVerificationGas: hexToBigInt(data.preVerificationGas),
    maxFeePerGas: hexToBigInt(data.maxFeePerGas),
    maxPriorityFeePerGas: hexToBigInt(data.maxPriorityFeePerGas),
    ...(factory && { factory, factoryData }),
    ...(paymaster && {
      paymaster,
      paymasterData,
      paymasterVerificationGasLimit: hexToBigInt(data.paymasterVerificationGasLimit ?? "0x0"),
      paymasterPostOpGasLimit: hexToBigInt(data.paymasterPostOpGasLimit ?? "0x0"),
    }),
  };
}
