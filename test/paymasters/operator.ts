import { encodeFunctionData, erc20Abi, parseEther } from "viem";
import * as sdk from "../../ts/sdk/index.js";
import { balance, deployGasToken } from "../server/gasToken.js";
import { transact } from "../server/paymasters.js";
import { randomKey } from "../support/accounts.js";
import type { TestChain } from "../support/stack.js";

export type Operator = Awaited<ReturnType<typeof setUpOperator>>;

/** 3,000 tokens of six decimals for an ether. */
export const rate = 3000_000000n;
export { balance };

/** Both paymasters with a deposit and a stake, and a token. The chain's wallet client is their owner. */
export async function setUpOperator(chain: TestChain, entryPointVersion: "0.7" | "0.8") {
  const { publicClient, walletClient } = chain;
  const signer = randomKey();
  const send = (call: sdk.ContractCall) => transact(chain, call);

  async function create(kind: sdk.PaymasterKind) {
    const settings = { kind, entryPointVersion, owner: walletClient.account.address, signer: signer.address };
    const { paymaster, call } = await sdk.preparePaymaster(publicClient, settings);
    await send(call);
    await send(await sdk.preparePaymasterDeposit(publicClient, { paymaster, amount: parseEther("10") }));
    await send(sdk.toStakePaymasterCall({ paymaster, amount: parseEther("1") }));
    return paymaster;
  }

  const [sponsor, paymaster] = [await create("verifying"), await create("token")];
  const gasToken = await deployGasToken(chain, paymaster);

  return {
    ...gasToken,
    signer,
    sponsor,
    paymaster,
    transact: send,
    approval: {
      to: gasToken.token,
      data: encodeFunctionData({ abi: erc20Abi, functionName: "approve", args: [paymaster, balance] }),
    },
  };
}
