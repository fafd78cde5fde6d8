import { dcaTransactions } from "./dca.js";
import { oracleTransactions } from "./oracle.js";
import { recoveryTransactions } from "./recovery.js";
import { requestTransactions } from "./requests.js";
import { strategyTransactions } from "./strategies.js";
import { subscriptionOracleTransactions } from "./subscriptionOracle.js";
import type { Transaction } from "./transaction.js";

export const transactions: readonly Transaction[] = [
  ...recoveryTransactions,
  ...oracleTransactions,
  ...subscriptionOracleTransactions,
  ...strategyTransactions,
  ...requestTransactions,
  ...dcaTransactions,
];
