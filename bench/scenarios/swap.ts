import {
  type Address,
  createWalletClient,
  custom,
  encodeFunctionData,
  erc20Abi,
  parseAbi,
  parseEther,
  parseUnits,
} from "viem";
import { keyFor } from "../../test/peers/client.js";
import { deployUniswap, poolFee } from "../../test/support/uniswap.js";
import { deployedAccount } from "./accounts.js";
import { fixTime, TOMORROW } from "./clock.js";
import type { Scenario } from "./scenario.js";
import { balanceOf, HOLDING, mint } from "./transfers.js";

const SOLD = parseUnits("100", 6);
const LEAST_BOUGHT = parseEther("0.049");
const routerAbi = parseAbi([
  "struct Swap { address tokenIn; address tokenOut; uint24 fee; address recipient; uint256 deadline; uint256 amountIn; uint256 amountOutMinimum; uint160 sqrtPriceLimitX96; }",
  "function exactInputSingle(Swap swap)",
]);

/** An approval and a swap through one pool of Uniswap v3, in one batch. The account holds both tokens. */
export const swap: Scenario<Record<"router" | "usd" | "eth", Address>> = {
  id: "swap",
  title: "Uniswap swap",
  async stage(client) {
    // A deployer of its own gives every account the same addresses, and so the same order of tokens in the pool.
    const account = keyFor("market maker");
    await client.setBalance({ address: account.address, value: parseEther("100") });
    const walletClient = createWalletClient({ account, chain: client.chain, transport: custom(client) });
    const uniswap = await deployUniswap({ publicClient: client, walletClient });
    const [usd, eth] = [await uniswap.deployToken(6), await uniswap.deployToken(18)];
    await uniswap.createPool({ base: eth, quote: usd, price: "2000" });
    // A pool's first trade pays for fresh storage.
    await uniswap.movePrice({ base: eth, quote: usd, price: "2001" });
    return { router: uniswap.router, usd, eth };
  },
  async prepare(setting, { router, usd, eth }) {
    const { client } = setting;
    const senders = await deployedAccount(setting);
    const recipient = senders.account.address;
    await mint(client, usd, recipient, 2n * SOLD);
    await mint(client, eth, recipient, HOLDING);
    await fixTime(client);

    const pool = { tokenIn: usd, tokenOut: eth, fee: poolFee };
    const limits = { deadline: BigInt(TOMORROW), amountOutMinimum: LEAST_BOUGHT, sqrtPriceLimitX96: 0n };
    return {
      ...senders,
      calls: [
        { to: usd, data: encodeFunctionData({ abi: erc20Abi, functionName: "approve", args: [router, SOLD] }) },
        {
          to: router,
          data: encodeFunctionData({ abi: routerAbi, args: [{ ...pool, ...limits, recipient, amountIn: SOLD }] }),
        },
      ],
      hasTakenEffect: async () => (await balanceOf(client, eth, recipient)) >= HOLDING + LEAST_BOUGHT,
    };
  },
};
