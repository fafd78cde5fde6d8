import { type Address, encodeFunctionData, erc20Abi, maxUint256 } from "viem";
import type { SmartAccount } from "viem/account-abstraction";
import { getPaymasterPermitTypedData } from "../../ts/sdk/index.js";
import { deployArtifact } from "../support/accounts.js";
import { forgeArtifact } from "../support/forgeArtifact.js";
import type { TestChain } from "../support/stack.js";
import { transact } from "./paymasters.js";

/** What `mint` gives, and a permit allows. */
export const balance = 1000_000000n;

/** A token with ERC-2612, in which `paymaster` is to be paid. */
export async function deployGasToken(chain: TestChain, paymaster: Address) {
  const { abi, address: token } = await deployArtifact(chain, forgeArtifact("PaymasterMocks.sol", "GasToken"));
  return {
    token,
    mint: (to: Address) =>
      transact(chain, { to: token, data: encodeFunctionData({ abi, functionName: "mint", args: [to, balance] }) }),
    balanceOf: (holder: Address) =>
      chain.publicClient.readContract({ address: token, abi: erc20Abi, functionName: "balanceOf", args: [holder] }),
    async signPermit(holder: Pick<SmartAccount, "address" | "signTypedData">) {
      const domain = { name: "Gas", version: "1", chainId: chain.chain.id, verifyingContract: token };
      const permit = { domain, account: holder.address, paymaster, value: balance, nonce: 0n };
      const signature = await holder.signTypedData(getPaymasterPermitTypedData(permit));
      return { value: balance, deadline: maxUint256, signature };
    },
  };
}
