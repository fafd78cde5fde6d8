import { encodeFunctionData, keccak256, parseEther, toHex } from "viem";
import { type AnvilClient, addressFor, transact } from "../../test/peers/client.js";
import { subscriptionOracleAbi } from "../../ts/bindings/abis.js";
import {
  getBlsPublicKey,
  prepareSubscriptionOracle,
  signBlsMessage,
  toBuyOracleSubscriptionCall,
  toCheckPriceInputCall,
} from "../../ts/sdk/index.js";
import type { Transaction } from "./transaction.js";

const PROVIDER_KEY = keccak256(toHex("price provider"));
const TERMS = { price: parseEther("0.1"), period: 30 * 86_400, quota: 1_000_000n };
const MESSAGE = "v2-GATEIO:ETH_USDT-2500.25-1-4000000000-4000000000-4000000000-open";

export const subscriptionOracleTransactions: readonly Transaction[] = [
  {
    id: "blsPrice",
    title: "Subscription oracle: check a price, with a 96-byte signature",
    async prepare(client) {
      const args = [MESSAGE, sign()] as const;
      const data = encodeFunctionData({ abi: subscriptionOracleAbi, functionName: "checkPriceInput", args });
      return { to: await deployOracle(client), data };
    },
  },
  {
    id: "blsPriceExpanded",
    title: "Subscription oracle: check a price, with a 256-byte signature",
    prepare: async (client) =>
      toCheckPriceInputCall({ oracle: await deployOracle(client), message: MESSAGE, signature: sign() }),
  },
  {
    id: "blsSubscribe",
    title: "Subscription oracle: subscribe and enrol a key",
    async prepare(client) {
      const publicKey = getBlsPublicKey(keccak256(toHex("subscriber")));
      return toBuyOracleSubscriptionCall({ oracle: await deployOracle(client), periods: 1, terms: TERMS, publicKey });
    },
  },
];

function sign() {
  return signBlsMessage({ privateKey: PROVIDER_KEY, message: MESSAGE });
}

async function deployOracle(client: AnvilClient) {
  const settings = { owner: addressFor("price provider"), publicKey: getBlsPublicKey(PROVIDER_KEY), terms: TERMS };
  const { oracle, call } = await prepareSubscriptionOracle(client, settings);
  await transact(client, call);
  return oracle;
}
