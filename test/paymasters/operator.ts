import { readFileSync } from "node:fs";
import { type Address, encodeFunctionData, erc20Abi, maxUint256, parseAbi, parseEther } from "viem";
import type { SmartAccount } from "viem/account-abstraction";
import * as sdk from "../../ts/sdk/index.js";
import { deployArtifact, randomKey } from "../support/accounts.js";
import type { TestChain } from "../support/stack.js";

export type Operator = Awaited<ReturnType<typeof setUpOperator>>;

/** 3,000 tokens of six decimals for an ether. */
export const rate = 3000_000000n;
export const balance = 1000_000000n;

const mintAbi = parseAbi(["function mint(address, uint256)"]);

/** Both paymasters with a deposit and a stake, and a token. The chain's wallet client is their owner. */
export async function setUpOperator(chain: TestChain, entryPointVersion: "0.7" | "0.8") {
  const { publicClient, walletClient } = chain;
  const signer = randomKey();

  async function transact(call: sdk.ContractCall) {
    const hash = await walletClient.sendTransaction({ ...call, gas: 5_000_000n });
    const { status } = await publicClient.waitForTransactionReceipt({ hash });
    if (status !== "success") throw new Error(`Transaction ${hash} reverted.`);
  }

  async function create(kind: sdk.PaymasterKind) {
    const settings = { kind, entryPointVersion, owner: walletClient.account.address, signer: signer.address };
    const { paymaster, call } = await sdk.preparePaymaster(publicClient, settings);
    await transact(call);
    await transact(await sdk.preparePaymasterDeposit(publicClient, { paymaster, amount: parseEther("10") }));
    await transact(sdk.toStakePaymasterCall({ paymaster, amount: parseEther("1") }));
    return paymaster;
  }

  const artifact = new URL("../../.cache/forge/out/PaymasterMocks.sol/GasToken.json", import.meta.url);
  const { abi, bytecode } = JSON.parse(readFileSync(artifact, "utf8"));
  const { address: token } = await deployArtifact(chain, { abi, bytecode: bytecode.object });
  const [sponsor, paymaster] = [await create("verifying"), await create("token")];

  return {
    signer,
    sponsor,
    paymaster,
    token,
    transact,
    approval: {
      to: token,
      data: encodeFunctionData({ abi: erc20Abi, functionName: "approve", args: [paymaster, balance] }),
    },
    mint: (to: Address) => transact({ to: token, data: encodeFunctionData({ abi: mintAbi, args: [to, balance] }) }),
    balanceOf: (holder: Address) =>
      publicClient.readContract({ address: token, abi: erc20Abi, functionName: "balanceOf", args: [holder] }),
    async signPermit(holder: Pick<SmartAccount, "address" | "signTypedData">): Promise<sdk.PaymasterPermit> {
      const domain = { name: "Gas", version: "1", chainId: chain.chain.id, verifyingContract: token };
      const permit = { domain, account: holder.address, paymaster, value: balance, nonce: 0n };
      const signature = await holder.signTypedData(sdk.getPaymasterPermitTypedData(permit));
      return { value: balance, deadline: maxUint256, signature };
    },
  };
}
