import { time } from "@nomicfoundation/hardhat-toolbox/network-helpers";
import { network } from "hardhat";
import { signOraclePrice, toMortiseAccount, toUpdatePriceCall } from "mortise";
import { addresses, deployments } from "mortise/bindings";
import { require as requireModule } from "tsx/cjs/api";
import {
  type Address,
  createPublicClient,
  createWalletClient,
  custom,
  encodeFunctionData,
  erc20Abi,
  type Hex,
  keccak256,
  parseEther,
  parseEventLogs,
  toHex,
} from "viem";
import { entryPoint07Abi, toPackedUserOperation } from "viem/account-abstraction";
import { privateKeyToAccount } from "viem/accounts";
import { hardhat } from "viem/chains";
import type * as Operations from "../peers/operations";
import type * as Uniswap from "../support/uniswap";

// These are ES modules, which Hardhat's own loader refuses.
const { deployUniswap }: typeof Uniswap = requireModule("../support/uniswap.ts", __filename);
const { buildOperation }: typeof Operations = requireModule("../peers/operations.ts", __filename);
const { deployMissing } = requireModule("../../ts/cli/deploy/deployMissing.ts", __filename);
const { entryPoints } = requireModule("../../ts/cli/deploy/entryPoints.ts", __filename);

type Call = { to: Address; data?: Hex; value?: bigint };

export const dataFee = 1_000_000_000n;

// A revert is final, and viem would retry it.
const transport = custom(network.provider, { retryCount: 0 });
const client = createPublicClient({ chain: hardhat, transport, cacheTime: 0 });
const keyFor = (label: string) => privateKeyToAccount(keccak256(toHex(label)));

async function createActor(label: string) {
  const account = keyFor(label);
  await network.provider.send("hardhat_setBalance", [account.address, toHex(parseEther("100"))]);
  const wallet = createWalletClient({ account, chain: hardhat, transport });
  const send = async (call: Call) =>
    client.getTransactionReceipt({ hash: await wallet.sendTransaction({ ...call, gas: 3_000_000n }) });
  return { address: account.address, wallet, send };
}

/** Mortise at the addresses that it ships to, an account, a Uniswap pool of ether and dollars, and an oracle for it. */
export async function automationFixture() {
  const market = await createActor("market");
  await deployMissing(market.wallet, [...entryPoints, ...deployments]);
  const uniswap = await deployUniswap({ publicClient: client, walletClient: market.wallet });
  const [usd, eth] = [await uniswap.deployToken(6), await uniswap.deployToken(18)];
  await uniswap.createPool({ base: eth, quote: usd, price: "2000" });

  const account = await toMortiseAccount({ client, owner: keyFor("owner") });
  await market.send({ to: account.address, value: parseEther("1") });
  const provider = keyFor("price provider");
  const dataKey = keccak256(toHex("ETH/USD"));

  return {
    client,
    account,
    uniswap,
    usd,
    eth,
    provider,
    source: { provider: provider.address, dataKey, maxAge: 120 },
    keeper: await createActor("keeper"),
    merchant: await createActor("merchant"),
    auditor: await createActor("auditor"),

    balanceOf: (address: Address, holder: { address: Address }) =>
      client.readContract({ address, abi: erc20Abi, functionName: "balanceOf", args: [holder.address] }),

    /** Sends the calls in one user operation, and throws if they fail. */
    async asOwner(...calls: Call[]) {
      const args = [[toPackedUserOperation(await buildOperation(account, calls))], market.address] as const;
      const data = encodeFunctionData({ abi: entryPoint07Abi, functionName: "handleOps", args });
      const receipt = await market.send({ to: addresses.entryPoint, data });
      const [outcome] = parseEventLogs({ abi: entryPoint07Abi, eventName: "UserOperationEvent", logs: receipt.logs });
      if (!outcome?.args.success) throw new Error("The owner's calls reverted.");
      return receipt;
    },

    /** The call that brings the provider's word that ether now costs `price` dollars. */
    async toPriceCall(price: number) {
      const value = { price: parseEther(`${price}`), timestampMs: (await time.latest()) * 1000 };
      const request = { provider, chainId: hardhat.id, requester: addresses.priceFeed, dataKey };
      return toUpdatePriceCall({ data: await signOraclePrice({ ...request, ...value }), maxFee: dataFee });
    },
  };
}
