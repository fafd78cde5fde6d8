import { z } from "@hono/zod-openapi";
import { isAddressEqual, type StateOverride } from "viem";
import { formatUserOperationRequest, type UserOperation } from "viem/account-abstraction";
import { addresses } from "../../bindings/addresses.js";
import { getContracts } from "../../sdk/account/contracts.js";
import { type DataRequirement, encodePriceValue, type SignedOracleData } from "../../sdk/index.js";
import { address, bytes, bytes32 } from "../api/fields.js";
import { passOn } from "../api/passOn.js";
import { RpcError } from "../api/RpcError.js";
import type { Backend } from "../backend.js";
import type { ServedChain } from "../chains/connectChain.js";
import { stateOverrideSet } from "../operations/stateOverride.js";
import { entryPoint, finalUserOperation, partialUserOperation } from "../operations/userOperation.js";
import { PriceRefusal } from "./PriceRefusal.js";
import type { Prices } from "./Prices.js";
import { Stores } from "./Stores.js";
import { assertIncludable, toStoredState } from "./simulate.js";

const mostRequirements = 8;

/** As an object, or as the tuple that `requirements(selector)` returns. */
const requirement = z.union(
  [
    z.object({ provider: address, requester: address, dataKey: bytes32 }),
    z
      .tuple([address, address, bytes32])
      .transform(([provider, requester, dataKey]) => ({ provider, requester, dataKey })),
  ],
  "must have a provider, a requester and a dataKey",
);
const requirements = z.array(requirement).max(mostRequirements, `must have at most ${mostRequirements} entries`);
const signedOperation = finalUserOperation.and(z.object({ signature: bytes }));

/** The methods of Morpher's bundler, in front of an ordinary one. */
export function addPriceMethods({ methods, chains, db }: Backend, getPrices: () => Prices): void {
  methods.add("eth_oracleDataKeys", {
    summary: "Lists the price provider's markets",
    params: z.tuple([]),
    run: async () => getPrices().list(),
  });

  methods.add("eth_oracleDataPreview", {
    summary: "A market's present price as an oracle value, unsigned",
    params: z.tuple([z.string().trim()]),
    run: async ([key]) => encodePriceValue(await getPrices().market(key).read()),
  });

  methods.add("oracle_getSignedData", {
    summary: "A market's present price, signed for one requester of the OracleEntrypoint",
    params: z.tuple([requirement]),
    run: async ([needed], { chainId }) => (await signAll(getPrices(), chains.get(chainId), [needed]))[0],
  });

  methods.add("eth_estimateDataDependentUserOperationGas", {
    summary: "Estimates an operation's gas as if the values that it needs were stored",
    params: z.tuple([partialUserOperation, entryPoint, requirements, stateOverrideSet.nullish()]),
    async run([operation, version, needed, overrides], { chainId }) {
      const chain = chains.get(chainId);
      const values = await signAll(getPrices(), chain, needed);
      const target = [formatUserOperationRequest(operation), getContracts(version).entryPoint.address];
      return askBundler(chain, "eth_estimateUserOperationGas", [...target, toOverrideSet(values, overrides ?? [])]);
    },
  });

  methods.add("eth_sendDataDependentUserOperation", {
    summary: "Stores the values that an operation needs, and then gives it to the bundler",
    params: z.tuple([signedOperation, entryPoint, requirements]),
    async run([operation, version, needed], { chainId, key }) {
      const [prices, chain] = [getPrices(), chains.get(chainId)];
      const stores = new Stores(db, prices);
      const target = [formatUserOperationRequest(operation), getContracts(version).entryPoint.address];
      const missing = await stores.findMissing(chain, await signAll(prices, chain, needed));
      if (missing.length > 0) {
        // The relayer pays before the operation does, so it pays only for one that is valid and whose calls can succeed.
        await assertDeployed(chain, missing, operation.sender);
        await assertIncludable(chain, version, operation as UserOperation<"0.8">, missing);
        await askBundler(chain, "eth_estimateUserOperationGas", [...target, toOverrideSet(missing, [])]);
        await stores.store(chain, missing, key);
      }
      return askBundler(chain, "eth_sendUserOperation", target);
    },
  });
}

async function signAll(prices: Prices, chain: ServedChain, needed: DataRequirement[]): Promise<SignedOracleData[]> {
  const ours = prices.signer.address;
  const foreign = needed.find(({ provider }) => !isAddressEqual(provider, ours));
  if (foreign) throw new PriceRefusal("UNKNOWN_PROVIDER", `The provider here is ${ours}, and not ${foreign.provider}.`);
  const distinct = new Map(needed.map((one) => [`${one.requester}${one.dataKey}`, one]));
  return Promise.all([...distinct.values()].map((one) => prices.sign(chain, one)));
}

/** Only a contract consumes a value. The operation's own account may be about to become one. */
async function assertDeployed({ client }: ServedChain, values: SignedOracleData[], sender: string): Promise<void> {
  for (const { requester } of values) {
    if (requester === sender || (await client.getCode({ address: requester }))) continue;
    throw new PriceRefusal("REQUESTER_NOT_DEPLOYED", `The requester ${requester} has no code on this chain.`);
  }
}

/** The caller's overrides and the values, in JSON-RPC's form. */
function toOverrideSet(values: SignedOracleData[], given: StateOverride) {
  const oracle = addresses.oracleEntrypoint;
  const own = given.find((account) => isAddressEqual(account.address, oracle));
  const member = own?.state ? "state" : "stateDiff";
  const withValues = { ...own, address: oracle, [member]: [...toStoredState(values), ...(own?.[member] ?? [])] };
  const accounts = [...given.filter((account) => account !== own), withValues] as StateOverride;
  const slots = (entries: StateOverride[number]["state"]) =>
    entries && Object.fromEntries(entries.map(({ slot, value }) => [slot, value]));
  const quantity = (value: bigint | number | undefined) => (value === undefined ? value : `0x${value.toString(16)}`);
  return Object.fromEntries(
    accounts.map(({ address, balance, nonce, code, state, stateDiff }) => [
      address,
      { balance: quantity(balance), nonce: quantity(nonce), code, state: slots(state), stateDiff: slots(stateDiff) },
    ]),
  );
}

/** The bundler's refusal reaches the caller with its own code. */
async function askBundler(chain: ServedChain, method: string, params: unknown[]): Promise<unknown> {
  const [outcome] = await passOn(chain, "bundler", [{ id: "0", method, params: JSON.stringify(params) }]);
  const answer = JSON.parse(outcome?.json ?? "null");
  if (outcome?.member === "error") throw new RpcError(answer.code, answer.message, answer.data);
  return answer;
}
