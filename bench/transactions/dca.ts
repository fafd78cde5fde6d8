import { keccak256, parseEther, toHex } from "viem";
import { type AnvilClient, type Call, keyFor, transact } from "../../test/peers/client.js";
import { deployUniswap } from "../../test/support/uniswap.js";
import { addresses } from "../../ts/bindings/addresses.js";
import {
  type DcaTerms,
  encodeInstallModule,
  signOraclePrice,
  toCreateDcaPlanCall,
  toDcaModule,
  toRunDcaPlanCall,
  toUpdatePriceCall,
} from "../../ts/sdk/index.js";
import { accountWith, type Transaction } from "./transaction.js";

const START = 4_000_000_000;
const DAY = 86_400;
const TIP = 1_000_000n;
const PROVIDER = keyFor("price provider");
const PAIR = keccak256(toHex("ETH/USD"));

export const dcaTransactions: readonly Transaction[] = [
  {
    id: "dcaRun",
    title: "DCA: a plan's second swap, with a fixed minimum and a tip",
    prepare: (client) => secondRun(client, { minAmountOut: parseEther("0.049") }),
  },
  {
    id: "dcaRunWithOracle",
    title: "DCA: the same, with a minimum from the price feed",
    prepare: (client) =>
      secondRun(client, {
        oracle: { provider: PROVIDER.address, dataKey: PAIR, maxAge: 120, sells: "quote", slippageBps: 100 },
      }),
  },
];

/** The first swap also pays for the first balances of the account and the runner. */
async function secondRun(client: AnvilClient, floor: Pick<DcaTerms, "minAmountOut" | "oracle">): Promise<Call> {
  const uniswap = await deployUniswap({ publicClient: client, walletClient: client });
  const [usd, eth] = [await uniswap.deployToken(6), await uniswap.deployToken(18)];
  await uniswap.createPool({ base: eth, quote: usd, price: "2000" });
  const terms = { route: uniswap.route(usd, eth), amountIn: 100n * TIP, maxTip: TIP, start: START, period: DAY };
  const { address: account } = await accountWith(client, (to) => [
    { to, data: encodeInstallModule(toDcaModule()) },
    toCreateDcaPlanCall({ ...terms, ...floor }),
  ]);
  await uniswap.mint(usd, account, 1000n * TIP);

  const run = toRunDcaPlanCall({ account, id: 1n, tip: TIP });
  await publishPrice(client, START);
  await transact(client, run);
  await publishPrice(client, START + DAY);
  return run;
}

/** It sets the time of the next block as well. */
async function publishPrice(client: AnvilClient, time: number) {
  const request = { provider: PROVIDER, chainId: client.chain.id, requester: addresses.priceFeed, dataKey: PAIR };
  const data = await signOraclePrice({ ...request, price: parseEther("2000"), timestampMs: time * 1000 });
  await client.setNextBlockTimestamp({ timestamp: BigInt(time) });
  await transact(client, toUpdatePriceCall({ data }));
  await client.setNextBlockTimestamp({ timestamp: BigInt(time + 1) });
}
