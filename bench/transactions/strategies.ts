import { keccak256, parseEther, toHex } from "viem";
import { keyFor, transact } from "../../test/peers/client.js";
import { deployUniswap } from "../../test/support/uniswap.js";
import { addresses } from "../../ts/bindings/addresses.js";
import {
  getStrategyStatus,
  signOraclePrice,
  signStrategy,
  toAttestStrategyCall,
  toEnableStrategiesCalls,
  toExecuteStrategyCall,
  toStopLoss,
  toUpdatePriceCall,
} from "../../ts/sdk/index.js";
import { accountWith, type Transaction } from "./transaction.js";

const TIME = 4_000_000_000;
const FEE_CAP = parseEther("0.01");

export const strategyTransactions: readonly Transaction[] = [
  {
    id: "stopLoss",
    title: "Strategy: a stop-loss on Uniswap v3, with its trigger and the keeper's refund",
    async prepare(client) {
      const uniswap = await deployUniswap({ publicClient: client, walletClient: client });
      const [base, quote] = [await uniswap.deployToken(18), await uniswap.deployToken(6)];
      await uniswap.createPool({ base, quote, price: "1500" });

      await transact(client, toAttestStrategyCall({ strategy: addresses.stopLoss, operation: "delegatecall" }));
      const settings = { feeCap: FEE_CAP, allowsDelegatecall: true, attesters: [client.account.address] };
      const account = await accountWith(client, (account) => toEnableStrategiesCalls({ account, ...settings }));
      await client.setBalance({ address: account.address, value: parseEther("1") });
      await uniswap.mint(base, account.address, parseEther("2"));

      const [provider, dataKey, price] = [keyFor("provider"), keccak256(toHex("ETH/USD")), parseEther("1500")];
      const stopLoss = toStopLoss({
        route: uniswap.route(base, quote),
        amount: parseEther("1"),
        source: { provider: provider.address, dataKey, maxAge: 600 },
        threshold: price,
        slippageBps: 100,
      });
      const signed = await signStrategy(client, { account, ...stopLoss, salt: 1 });
      const observed = { provider, dataKey, price, timestampMs: TIME * 1000 };
      const data = await signOraclePrice({ ...observed, chainId: client.chain.id, requester: addresses.priceFeed });
      await client.setNextBlockTimestamp({ timestamp: BigInt(TIME) });
      await transact(client, toUpdatePriceCall({ data }));
      await client.setNextBlockTimestamp({ timestamp: BigInt(TIME + 1) });

      // An unmet trigger does not revert, and would look cheap.
      const { status } = await getStrategyStatus(client, signed);
      if (status !== "ready") throw new Error(`The stop-loss is ${status}.`);
      return toExecuteStrategyCall(signed);
    },
  },
];
