import { parseGwei } from "viem";
import type { SmartAccount, UserOperation } from "viem/account-abstraction";

type Operation = UserOperation<"0.7" | "0.8">;

/** An account's next operation, with ample gas and no calls. It takes no bundler. `fields` replace the defaults. */
export async function signOperation(account: SmartAccount, fields: Partial<Operation> = {}): Promise<Operation> {
  const unsigned = {
    sender: account.address,
    nonce: await account.getNonce(),
    ...(await account.getFactoryArgs()),
    callData: "0x",
    callGasLimit: 100_000n,
    verificationGasLimit: 1_000_000n,
    preVerificationGas: 50_000n,
    maxFeePerGas: parseGwei("2"),
    maxPriorityFeePerGas: parseGwei("1"),
    ...(fields.paymaster && { paymasterVerificationGasLimit: 300_000n, paymasterPostOpGasLimit: 100_000n }),
    signature: "0x",
    ...fields,
  } as const;
  return { ...unsigned, signature: fields.signature ?? (await account.signUserOperation(unsigned)) };
}
