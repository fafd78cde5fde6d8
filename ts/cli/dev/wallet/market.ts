import { CliError } from "../../CliError.js";
import type { LocalClients } from "../../chain/localClients.js";
import { deployMissing } from "../../deploy/deployMissing.js";
import { type DevPrices, firstPrices } from "../prices.js";
import { testDollar, testEther } from "./tokens.js";
import { type Transact, toTransact } from "./transact.js";
import { type DevUniswap, planUniswap, setUpUniswap, type UniswapPlan } from "./uniswap.js";

export interface DevMarket {
  /** Whether this start deployed the test tokens. */
  isNew: boolean;
  uniswap: DevUniswap | undefined;
  /** From here on, the only way for the stack to send from the wallet client. */
  transact: Transact;
}

/** The test tokens, and a pool of them that follows the feed's price of ether. */
export async function openMarket(clients: LocalClients, prices: Pick<DevPrices, "follow">): Promise<DevMarket> {
  const transact = toTransact(clients);
  const isNew = (await deployMissing(clients.walletClient, [testDollar.deployment, testEther.deployment])) > 0;
  const plan = findUniswap();
  const uniswap = plan && (await setUpUniswap(clients, transact, plan, firstPrices.ETH_USD));
  if (uniswap) prices.follow("ETH_USD", uniswap.movePrice);
  return { isNew, uniswap, transact };
}

function findUniswap(): UniswapPlan | undefined {
  try {
    return planUniswap();
  } catch (error) {
    if (!(error instanceof CliError)) throw error;
    console.error(`warning: The wallet has no market for DCA plans. ${error.message}`);
    return undefined;
  }
}

/** Its part of stack.json. */
export function describeMarket({ uniswap }: DevMarket) {
  return {
    tokens: { dollar: testDollar.address, ether: testEther.address },
    uniswap: uniswap && { factory: uniswap.factory, router: uniswap.router, pool: uniswap.pool, fee: uniswap.fee },
  };
}
