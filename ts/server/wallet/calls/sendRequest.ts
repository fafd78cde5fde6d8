import { concat, type Hex, numberToHex, size } from "viem";
import { z } from "zod";
import { address, bytes, chainId, quantity } from "../../api/fields.js";
import { webauthnSignature } from "../sign/passkeyFields.js";

const parts = { r: quantity(), s: quantity() };
const join = (r: bigint, s: bigint, v: bigint): Hex =>
  concat([numberToHex(r, { size: 32 }), numberToHex(s, { size: 32 }), numberToHex(v, { size: 1 })]);

const signature = z
  .object({
    type: z.enum(["secp256k1", "ecdsa"]),
    data: z.union(
      [
        bytes.refine((data) => data.length === 132, "must be 65 bytes"),
        z.object({ ...parts, yParity: quantity(1) }).transform(({ r, s, yParity }) => join(r, s, yParity)),
        z.object({ ...parts, v: quantity(8) }).transform(({ r, s, v }) => join(r, s, v)),
      ],
      "must be 65 bytes, {r, s, yParity} or {r, s, v}",
    ),
  })
  .transform(({ data }) => data);

const gas = quantity(128);

const operationItem = z.object({
  type: z.literal("user-operation-v070"),
  chainId,
  data: z.object({
    sender: address,
    nonce: quantity(),
    factory: z.union([address, z.literal("0x7702")]).optional(),
    factoryData: bytes.optional(),
    callData: bytes,
    callGasLimit: gas,
    verificationGasLimit: gas,
    preVerificationGas: gas,
    maxFeePerGas: gas,
    maxPriorityFeePerGas: gas,
    paymaster: address.optional(),
    paymasterData: bytes.optional(),
    paymasterVerificationGasLimit: gas.optional(),
    paymasterPostOpGasLimit: gas.optional(),
  }),
  signature: z.discriminatedUnion("type", [signature, webauthnSignature]),
});

const authorizationItem = z.object({
  type: z.literal(["authorization", "eip-7702-authorization"]),
  chainId,
  data: z.object({ address, nonce: quantity(64) }),
  signature,
});

const options = {
  capabilities: z.record(z.string(), z.unknown()).optional(),
  callId: bytes.refine((id) => id !== "0x" && size(id) <= 256, "must be 1 to 256 bytes").optional(),
};

/** `params[0]` of `wallet_sendPreparedCalls`. */
export const sendRequest = z
  .discriminatedUnion(
    "type",
    [
      operationItem.extend(options),
      z.object({
        type: z.literal("array"),
        data: z.array(z.discriminatedUnion("type", [operationItem, authorizationItem])),
        ...options,
      }),
    ],
    "must be user-operation-v070, or array for an operation with its authorization",
  )
  .transform((request, context) => {
    const items = request.type === "array" ? request.data : [request];
    const [item, ...others] = items.filter((item) => item.type === "user-operation-v070");
    const authorizations = items.filter((item) => item.type !== "user-operation-v070");
    if (!item || others.length > 0 || authorizations.length > 1) {
      const message = "must hold one user operation and at most one authorization";
      context.addIssue({ code: "custom", path: ["data"], message });
      return z.NEVER;
    }
    const { capabilities = {}, callId } = request;
    const { chainId, data: operation, signature } = item;
    return { chainId, operation, signature, authorization: authorizations.at(0), capabilities, callId };
  });

export type SendRequest = z.output<typeof sendRequest>;
