import { type Address, type Hex, parseEther } from "viem";
import { privateKeyToAddress } from "viem/accounts";
import { getBlsPublicKey, prepareSubscriptionOracle } from "../../sdk/index.js";
import { CliError } from "../CliError.js";
import { developmentKey } from "../chain/developmentKeys.js";
import type { LocalClients } from "../chain/localClients.js";
import { hasCode } from "../deploy/deployment.js";
import { listen } from "../serve/listen.js";
import { summarize } from "./summarize.js";

/** Both are among the published keys that `mortise serve` refuses. */
const keyIndexes = { signer: 18, bls: 19 };
const terms = { price: parseEther("0.01"), period: 30 * 86_400, quota: 1_000_000n };
const notice = "These prices are made up, for development. POST a number to /<market> to change one.";

export const firstPrices = { ETH_USD: "3000", BTC_USD: "60000" };

type Follower = (price: string) => Promise<void>;

export interface DevPrices {
  /** The feed. `GET` shows the prices, and `POST /ETH_USD` with a number as its body changes one. */
  url: string;
  /** The provider's address in the OracleEntrypoint and the price feed. Its reads are free. */
  provider: Address;
  subscriptionOracle: Address;
  /** For the server's settings. */
  variables: Record<string, string>;
  /** A change of that price is answered only once `follower` is done with it. */
  follow(market: keyof typeof firstPrices, follower: Follower): void;
  stop(): Promise<void>;
}

/**
 * Serves made-up prices of ETH_USD and BTC_USD on a free loopback port, and deploys a subscription oracle unless it is
 * there. The wallet client pays for that oracle and owns it. Call this once the contracts are deployed.
 */
export async function startPrices(clients: LocalClients): Promise<DevPrices> {
  const [signerKey, blsKey] = [developmentKey(keyIndexes.signer), developmentKey(keyIndexes.bls)];
  const subscriptionOracle = await deployOracle(clients, blsKey);
  const prices = new Map(Object.entries(firstPrices));
  const followers = new Map<string, Follower>();
  const { url, stop } = await listen((request) => answer(request, prices, followers), { host: "127.0.0.1", port: 0 });
  const markets = [...prices.keys()].map((id) => [
    `MORTISE_MARKET_${id}`,
    `url=${url} price=prices.${id} time=time cacheMs=0`,
  ]);
  return {
    url,
    provider: privateKeyToAddress(signerKey),
    subscriptionOracle,
    variables: {
      ...Object.fromEntries(markets),
      MORTISE_PRICE_SIGNER_KEY: signerKey,
      MORTISE_PRICE_BLS_KEY: blsKey,
      MORTISE_PRICE_ORACLE: subscriptionOracle,
      MORTISE_PRICE_CLOCK: "chain",
      MORTISE_PRICE_STORES_PER_DAY: "1000000",
    },
    follow: (market, follower) => void followers.set(market, follower),
    stop: async () => void (await stop(0)),
  };
}

async function answer(
  request: Request,
  prices: Map<string, string>,
  followers: Map<string, Follower>,
): Promise<Response> {
  if (request.method === "POST") {
    const id = new URL(request.url).pathname.slice(1).toUpperCase();
    const price = (await request.text()).trim();
    if (!prices.has(id)) return Response.json({ error: `The markets are ${[...prices.keys()]}.` }, { status: 404 });
    if (!/^\d{1,20}(\.\d{1,18})?$/.test(price) || Number(price) === 0) {
      return Response.json({ error: "The body must be a number above zero, such as 2500.5." }, { status: 400 });
    }
    try {
      await followers.get(id)?.(price);
    } catch (error) {
      return Response.json({ error: `The price was not changed: ${summarize(error)}` }, { status: 502 });
    }
    prices.set(id, price);
  }
  return Response.json({ notice, time: Date.now(), prices: Object.fromEntries(prices) });
}

async function deployOracle({ publicClient, walletClient }: LocalClients, blsKey: Hex): Promise<Address> {
  const owner = walletClient.account.address;
  const publicKey = getBlsPublicKey(blsKey);
  const { oracle, call } = await prepareSubscriptionOracle(publicClient, { owner, publicKey, terms });
  if (await hasCode(walletClient, oracle)) return oracle;
  const hash = await walletClient.sendTransaction(call);
  const { status } = await publicClient.waitForTransactionReceipt({ hash });
  if (status !== "success") throw new CliError(`Transaction ${hash}, which deploys the subscription oracle, reverted.`);
  return oracle;
}
