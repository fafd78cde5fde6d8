import { type Address, encodeFunctionData, keccak256, parseEther, toHex } from "viem";
import { type AnvilClient, keyFor, transact } from "../../test/peers/client.js";
import { oracleEntrypointAbi } from "../../ts/bindings/abis.js";
import { addresses } from "../../ts/bindings/addresses.js";
import {
  signOracleFee,
  signOraclePrice,
  toOfferOracleDataCall,
  toSetOracleFeeCall,
  toUpdatePriceCall,
} from "../../ts/sdk/index.js";
import type { Transaction } from "./transaction.js";

const PROVIDER = keyFor("oracle provider");
const DATA_KEY = keccak256(toHex("ETH/USD"));
const FEE = 1_000_000_000n;
const TIME = 4_000_000_000;

export const oracleTransactions: readonly Transaction[] = [
  {
    id: "oracleOffer",
    title: "Oracle: replace a stored value",
    async prepare(client) {
      await setFee(client);
      await transact(client, await offer(client, TIME));
      return offer(client, TIME + 1);
    },
  },
  {
    id: "oracleConsume",
    title: "Oracle: consume a value and pay its fee",
    async prepare(client) {
      await setFee(client);
      await transact(client, await offer(client, TIME));
      const args = [PROVIDER.address, DATA_KEY] as const;
      const data = encodeFunctionData({ abi: oracleEntrypointAbi, functionName: "consumeData", args });
      return { to: addresses.oracleEntrypoint, value: FEE, data };
    },
  },
  {
    id: "priceFeedUpdate",
    title: "Price feed: replace a price and pay its fee",
    async prepare(client) {
      const update = async (time: number) =>
        toUpdatePriceCall({ data: await signPrice(client, addresses.priceFeed, time), maxFee: FEE });
      await setFee(client);
      await transact(client, await update(TIME));
      return update(TIME + 1);
    },
  },
];

/** The provider has a balance, so that its fee does not also pay for a new account. */
async function setFee(client: AnvilClient) {
  await client.setBalance({ address: PROVIDER.address, value: parseEther("1") });
  await client.setNextBlockTimestamp({ timestamp: BigInt(TIME) });
  await transact(client, toSetOracleFeeCall(await signOracleFee({ ...signer(client), nonce: 0n, fee: FEE })));
}

async function offer(client: AnvilClient, time: number) {
  return toOfferOracleDataCall({ data: [await signPrice(client, client.account.address, time)] });
}

function signPrice(client: AnvilClient, requester: Address, time: number) {
  return signOraclePrice({ ...signer(client), requester, price: parseEther("3000"), timestampMs: time * 1000 });
}

function signer(client: AnvilClient) {
  return { provider: PROVIDER, chainId: client.chain.id, dataKey: DATA_KEY };
}
