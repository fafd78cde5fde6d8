import { type Address, type Client, encodeFunctionData, type Hex, zeroAddress } from "viem";
import { readContract } from "viem/actions";
import { strategyModuleAbi as abi, extensionRegistryAbi } from "../../bindings/abis.js";
import { addresses } from "../../bindings/addresses.js";
import type { ContractCall } from "../account/calls.js";
import { assertBytes, assertNonZeroAddress, assertTime, assertUint } from "../errors/assertions.js";
import { getModule, type ModuleOption } from "./module.js";
import { encodeOperation, type StrategyOperation } from "./strategy.js";

/** The ERC-7484 module type of a called strategy. A delegatecalled one has the next. */
const calledStrategyType = 30;

export type StrategyListing = { developer: Address; fee: bigint; codeHash: Hex };

export type AttestStrategyParameters = {
  strategy: Address;
  /** The way of running it that the attester vouches for. */
  operation: StrategyOperation;
  /** The last Unix second in which the attestation holds. Defaults to no end. */
  expiresAt?: number | undefined;
  /** Where the evidence is, such as the hash of an audit. */
  dataReference?: Hex | undefined;
  /** A deployment of Mortise's registry. */
  registry?: Address | undefined;
};

/** Lists a strategy, which anyone may do once. After that its developer sends this to name a successor. */
export function toListStrategyCall(parameters: ModuleOption & { strategy: Address; developer: Address }): ContractCall {
  const { strategy, developer } = parameters;
  assertNonZeroAddress("strategy", strategy);
  assertNonZeroAddress("developer", developer);
  const data = encodeFunctionData({ abi, functionName: "updateStrategy", args: [strategy, developer] });
  return { to: getModule(parameters), data };
}

/** For the developer to send. `fee` is in wei, for each run. */
export function toSetStrategyFeeCall(parameters: ModuleOption & { strategy: Address; fee: bigint }): ContractCall {
  const { strategy, fee } = parameters;
  assertNonZeroAddress("strategy", strategy);
  assertUint("fee", fee, 96);
  const data = encodeFunctionData({ abi, functionName: "setStrategyFee", args: [strategy, fee] });
  return { to: getModule(parameters), data };
}

/** For a keeper or a developer to send. It pays the sender unless `to` is given. */
export function toClaimStrategyFeesCall(parameters: ModuleOption & { to?: Address | undefined } = {}): ContractCall {
  const { to } = parameters;
  const module = getModule(parameters);
  if (to === undefined) return { to: module, data: encodeFunctionData({ abi, functionName: "claim" }) };
  assertNonZeroAddress("to", to);
  return { to: module, data: encodeFunctionData({ abi, functionName: "claimTo", args: [to] }) };
}

/** For an attester to send. It replaces that attester's earlier attestation of the contract. */
export function toAttestStrategyCall(parameters: AttestStrategyParameters): ContractCall {
  const {
    strategy,
    operation,
    expiresAt = 0,
    dataReference = "0x",
    registry = addresses.extensionRegistry,
  } = parameters;
  assertNonZeroAddress("strategy", strategy);
  assertTime("expiresAt", expiresAt);
  assertBytes("dataReference", dataReference);
  assertNonZeroAddress("registry", registry);
  const args = [strategy, [BigInt(calledStrategyType + encodeOperation(operation))], expiresAt, dataReference] as const;
  return { to: registry, data: encodeFunctionData({ abi: extensionRegistryAbi, functionName: "attest", args }) };
}

/** Nothing comes back for a strategy that is not listed. */
export async function getStrategyListing(
  client: Client,
  parameters: ModuleOption & { strategy: Address },
): Promise<StrategyListing | undefined> {
  const { strategy } = parameters;
  assertNonZeroAddress("strategy", strategy);
  const address = getModule(parameters);
  const listing = await readContract(client, { abi, address, functionName: "getStrategy", args: [strategy] });
  return listing.developer === zeroAddress ? undefined : listing;
}

/** What a keeper or a developer can claim, in wei. */
export async function getStrategyFees(client: Client, parameters: ModuleOption & { earner: Address }): Promise<bigint> {
  const { earner } = parameters;
  assertNonZeroAddress("earner", earner);
  return readContract(client, { abi, address: getModule(parameters), functionName: "fees", args: [earner] });
}
