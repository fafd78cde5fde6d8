import type { Address, Chain, Client, Hex, Transport } from "viem";
import { formatUserOperation, type SmartAccount } from "viem/account-abstraction";
import { getContracts } from "../account/contracts.js";
import type { UserOp } from "../passkeys/userOps.js";

export type SponsorUserOpOptions = {
  /** Of a list, the first policy that accepts pays. */
  policyId: string | readonly string[];
  /** Defaults to that of the client's `account`, or else to EntryPoint 0.7. */
  entryPoint?: Address | undefined;
  webhookData?: string | undefined;
  /** Makes the account pay in this token. The amount is in hex, and the permit `abi.encode(value, deadline, signature)`. */
  erc20Context?: { tokenAddress: Address; maxTokenAmount?: Hex | undefined; permit?: Hex | undefined } | undefined;
};

type Schema = {
  Method: "pm_sponsorUserOperation";
  Parameters: [UserOp, Address, Omit<SponsorUserOpOptions, "entryPoint">];
  ReturnType: Partial<UserOp>;
};

const filledFields = [
  "callGasLimit",
  "verificationGasLimit",
  "preVerificationGas",
  "maxFeePerGas",
  "maxPriorityFeePerGas",
  "paymaster",
  "paymasterData",
  "paymasterVerificationGasLimit",
  "paymasterPostOpGasLimit",
] as const;

/**
 * Returns the operation with its gas limits, its paymaster fields and, if they were zero, its fees. Sign it afterwards.
 * A signature of "0x" is estimated with the stub of the client's `account`, or else as an ECDSA key's.
 */
export async function sponsorUserOp(
  client: Client<Transport, Chain | undefined, SmartAccount | undefined>,
  userOp: UserOp,
  options: SponsorUserOpOptions,
): Promise<UserOp> {
  const { account } = client;
  const { entryPoint = (account ?? getContracts()).entryPoint.address, ...context } = options;
  const stub = userOp.signature === "0x" ? await account?.getStubSignature(formatUserOperation(userOp)) : undefined;
  const reply = await client.request<Schema>({
    method: "pm_sponsorUserOperation",
    params: [{ ...userOp, signature: stub ?? userOp.signature }, entryPoint, context],
  });
  // Only these fields are taken, so that a paymaster service cannot change what the operation does.
  const filled = filledFields.filter((name) => reply[name] !== undefined).map((name) => [name, reply[name]]);
  return { ...userOp, ...Object.fromEntries(filled) };
}
