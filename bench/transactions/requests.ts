import { encodeFunctionData, parseAbi, parseEther } from "viem";
import { deploy, transact } from "../../test/peers/client.js";
import { addresses } from "../../ts/bindings/addresses.js";
import {
  encodeInstallModule,
  getNextRequestId,
  toExecRecurringRequestCall,
  toSetRecurringRequestSessionCall,
} from "../../ts/sdk/index.js";
import { builtArtifact } from "../artifacts.js";
import { accountWith, type Transaction } from "./transaction.js";

const START = 4_000_000_000;
const PERIOD = 30 * 86_400;
const AMOUNT = parseEther("10");
const mintAbi = parseAbi(["function mint(address to, uint256 amount)"]);

export const requestTransactions: readonly Transaction[] = [
  {
    id: "subscriptionCharge",
    title: "Payment requests: the payee collects a subscription's second period, in a token",
    async prepare(client) {
      const token = await deploy(client, builtArtifact("BenchToken"));
      const terms = { payee: client.account.address, token, amount: AMOUNT, period: PERIOD, validAfter: START };
      const { address: payer } = await accountWith(client, (account) => [
        { to: account, data: encodeInstallModule({ type: "executor", address: addresses.requestModule }) },
        { to: token, data: encodeFunctionData({ abi: mintAbi, args: [account, 12n * AMOUNT] }) },
      ]);
      const id = await getNextRequestId(client, { ...terms, author: payer, payer });
      await accountWith(client, () => [toSetRecurringRequestSessionCall(terms)]);

      const charge = toExecRecurringRequestCall({ payer, id, amount: AMOUNT });
      await client.setNextBlockTimestamp({ timestamp: BigInt(START) });
      await transact(client, charge);
      await client.setNextBlockTimestamp({ timestamp: BigInt(START + PERIOD) });
      return charge;
    },
  },
];
