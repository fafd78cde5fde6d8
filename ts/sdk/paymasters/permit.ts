import { type Address, encodePacked, type Hex, maxUint256, type TypedDataDomain } from "viem";
import { assertAmount, assertBytes, assertNonZeroAddress, assertUint } from "../errors/assertions.js";

/** An ERC-2612 permit from the operation's sender to the token paymaster. */
export type PaymasterPermit = { value: bigint; deadline: bigint; signature: Hex };

const types = {
  Permit: [
    { name: "owner", type: "address" },
    { name: "spender", type: "address" },
    { name: "value", type: "uint256" },
    { name: "nonce", type: "uint256" },
    { name: "deadline", type: "uint256" },
  ],
} as const;

/**
 * What the account signs. `domain` is the token's, and `nonce` its `nonces(account)`. By default the permit has no end,
 * because checking one reads the clock, which ERC-7562 forbids in validation.
 */
export function getPaymasterPermitTypedData(parameters: {
  domain: TypedDataDomain;
  account: Address;
  paymaster: Address;
  value: bigint;
  nonce: bigint;
  deadline?: bigint | undefined;
}) {
  const { domain, account, paymaster, value, nonce, deadline = maxUint256 } = parameters;
  assertNonZeroAddress("account", account);
  assertNonZeroAddress("paymaster", paymaster);
  assertAmount("value", value, 256);
  assertUint("nonce", nonce, 256);
  assertAmount("deadline", deadline, 256);
  const message = { owner: account, spender: paymaster, value, nonce, deadline };
  return { domain, types, primaryType: "Permit", message } as const;
}

export function encodePermit(permit: PaymasterPermit | undefined): Hex {
  if (!permit) return "0x";
  assertAmount("payment.permit.value", permit.value, 256);
  assertAmount("payment.permit.deadline", permit.deadline, 256);
  assertBytes("payment.permit.signature", permit.signature);
  return encodePacked(["uint256", "uint256", "bytes"], [permit.value, permit.deadline, permit.signature]);
}
