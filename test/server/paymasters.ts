import { type Address, parseEther } from "viem";
import { generatePrivateKey, privateKeyToAccount } from "viem/accounts";
import * as sdk from "../../ts/sdk/index.js";
import type { TestChain } from "../support/stack.js";

/** Deploys and funds an operator's four paymasters, and returns the server's variables for them. */
export async function setUpPaymasters(chain: TestChain) {
  const variables = {
    MORTISE_PAYMASTER_SIGNER_KEY: generatePrivateKey(),
    MORTISE_PAYMASTER_OWNER: chain.walletClient.account.address,
  };
  for (const entryPointVersion of ["0.7", "0.8"] as const) {
    for (const kind of ["verifying", "token"] as const) {
      const { paymaster, call } = await locatePaymaster(chain, variables, kind, entryPointVersion);
      await transact(chain, call);
      const deposit = { paymaster, amount: parseEther("100") };
      await transact(chain, await sdk.preparePaymasterDeposit(chain.publicClient, deposit));
    }
  }
  return variables;
}

/** One of the paymasters that these variables stand for, and the call that deploys it. */
export function locatePaymaster(
  { publicClient }: TestChain,
  variables: { MORTISE_PAYMASTER_SIGNER_KEY: `0x${string}`; MORTISE_PAYMASTER_OWNER: Address },
  kind: sdk.PaymasterKind,
  entryPointVersion: sdk.MortiseEntryPointVersion = "0.7",
) {
  const signer = privateKeyToAccount(variables.MORTISE_PAYMASTER_SIGNER_KEY).address;
  const owner = variables.MORTISE_PAYMASTER_OWNER;
  return sdk.preparePaymaster(publicClient, { kind, entryPointVersion, owner, signer });
}

/** Sends a call from the paymasters' owner. */
export async function transact({ walletClient, publicClient }: TestChain, call: sdk.ContractCall) {
  const hash = await walletClient.sendTransaction({ ...call, gas: 5_000_000n });
  const { status } = await publicClient.waitForTransactionReceipt({ hash });
  if (status !== "success") throw new Error(`Transaction ${hash} reverted.`);
}
