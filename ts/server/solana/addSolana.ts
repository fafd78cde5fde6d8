import { z } from "@hono/zod-openapi";
import { Gauge } from "prom-client";
import type { SolanaFeePayer } from "../../sdk/index.js";
import { uuid } from "../api/fields.js";
import { RpcError, rpcCodes } from "../api/RpcError.js";
import type { Backend } from "../backend.js";
import type { Policies } from "../policies/Policies.js";
import { PolicyRefusal } from "../policies/PolicyRefusal.js";
import { parseUsd } from "../policies/usd.js";
import type { Prices } from "../prices/Prices.js";
import type { FeePayer } from "./FeePayer.js";
import { refusal } from "./refusal.js";
import { SolanaNode } from "./SolanaNode.js";
import { keyVariable, marketVariable, nodePrefix, priceVariable } from "./settings.js";

// Whatever imports @solana/kit is loaded on first use, so a server without Solana never loads it.

const request = z.object({
  policyId: z.string().trim().pipe(uuid),
  serializedTransaction: z
    .string()
    .max(4096)
    .overwrite((text) => text.replace(/\s/g, ""))
    .regex(/^[A-Za-z0-9+/]+={0,2}$/, "must be base64"),
  webhookData: z.string().max(10_000).optional(),
  prefundRent: z.boolean().default(false),
});

export function addSolana(backend: Backend, policies: Policies, prices: Prices | undefined): void {
  const { db, jobs, logger, methods, metrics, upstreams } = backend;
  const settings = backend.settings.solana;
  const nodes = [...(settings?.nodes ?? [])].map(
    ([chain, url]) => new SolanaNode(chain, upstreams.connect(chain, url)),
  );
  let feePayer: Promise<FeePayer> | undefined;

  function getFeePayer(): Promise<FeePayer> {
    const key = settings?.key;
    if (!key) {
      throw refusal("SOLANA_NOT_SET_UP", `The Solana fee payer is off. Set ${keyVariable} and ${nodePrefix}<NAME>.`);
    }
    feePayer ??= import("./FeePayer.js").then(({ FeePayer }) => FeePayer.create(key, policies));
    return feePayer;
  }

  /** In billionths of a dollar. A market's price has 18 decimals, and is rounded up. */
  async function readSolPrice(): Promise<bigint> {
    if (settings?.usdMarket && prices)
      return ((await prices.market(settings.usdMarket).read()).price - 1n) / 10n ** 9n + 1n;
    if (settings?.usdPrice) return parseUsd(settings.usdPrice);
    throw refusal("SOLANA_NOT_SET_UP", `maxSpendPerTxnUsd needs a price. Set ${marketVariable} or ${priceVariable}.`);
  }

  methods.add("mortise_getSolanaFeePayer", {
    summary: "The Solana fee payer's address, and the chains on which it pays.",
    params: z.tuple([]),
    run: async (): Promise<SolanaFeePayer> => ({
      address: (await getFeePayer()).address,
      chains: nodes.map(({ chain }) => chain),
    }),
  });

  methods.add("alchemy_requestFeePayer", {
    summary: "Signs a Solana transaction as its fee payer, if the policy allows it.",
    params: z.tuple([request]),
    async run([{ policyId, serializedTransaction, ...options }]) {
      const payer = await getFeePayer();
      const policy = await policies.get(policyId);
      if (!policy) throw new PolicyRefusal(policyId, "policyId", "there is no policy with this id.");
      const node = nodes.find(({ chain }) => chain === policy.chain);
      if (!node) {
        throw new RpcError(
          rpcCodes.unsupportedChain,
          `The policy is for ${policy.chain}, no Solana chain of this server.`,
        );
      }
      const { maxSpendPerTxnUsd, feesOnly } = policy.rules;
      if (options.prefundRent && feesOnly) throw new PolicyRefusal(policyId, "feesOnly", "it pays no rent.");
      if (options.prefundRent && maxSpendPerTxnUsd === undefined) {
        throw new PolicyRefusal(policyId, "maxSpendPerTxnUsd", "prefundRent needs this cap, and it is not set.");
      }
      const solPrice = maxSpendPerTxnUsd === undefined ? undefined : await readSolPrice();
      const transaction = Buffer.from(serializedTransaction, "base64");
      return payer.sponsor(node, { ...options, policy, transaction, solPrice });
    },
  });

  if (nodes.length === 0) return;
  const gauge = (name: string, help: string) =>
    new Gauge({ name: `mortise_solana_${name}`, help, labelNames: ["chain"], registers: [metrics] });
  const balance = gauge("fee_payer_balance", "The fee payer's balance, in SOL.");
  const open = gauge("open_transactions", "Signed transactions that are neither final nor lapsed.");

  for (const node of nodes) {
    const { chain } = node;
    jobs.repeat(`settle-${chain.replace(":", "-")}`, async (signal) => {
      const { settle } = await import("./settle.js");
      open.set({ chain }, await settle({ db, policies, node, logger, signal }));
      if (settings?.key) balance.set({ chain }, Number(await node.getBalance((await getFeePayer()).address)) / 1e9);
    });
  }
}
