import { type Address, type Client, decodeFunctionResult, encodeFunctionData, type Hex, size, slice } from "viem";
import { call, getChainId } from "viem/actions";
import { priceFeedAbi } from "../../bindings/abis.js";
import type { Call } from "../account/calls.js";
import { assertAddress, assertBytes } from "../errors/assertions.js";
import { findRevertData, isContractRefusal, listCauses } from "../errors/causes.js";
import { toOfferOracleDataCall } from "./calls.js";
import type { DataSource, OracleOption } from "./contracts.js";
import { OracleError } from "./errors.js";
import { type SignedOracleData, verifyOracleData } from "./signatures.js";

/** Every consumer declares `requirements` as the feed does. */
const abi = priceFeedAbi;

export type DataRequirement = DataSource & { requester: Address };

export type GetDataDependentCallsParameters = OracleOption & {
  calls: readonly Call[];
  /** Asks the provider for a fresh value. It is called once for each distinct requirement. */
  getSignedData: (requirement: DataRequirement) => Promise<SignedOracleData>;
};

/** What the calls' targets declare that they need, each once. A target without `requirements` needs nothing. */
export async function getDataRequirements(
  client: Client,
  { calls }: { calls: readonly Call[] },
): Promise<DataRequirement[]> {
  const functions = calls.flatMap(({ to, data = "0x" }, index) => {
    assertAddress(`calls[${index}].to`, to);
    assertBytes(`calls[${index}].data`, data);
    return size(data) < 4 ? [] : [{ to, selector: slice(data, 0, 4) }];
  });
  const distinctFunctions = distinct(functions, ({ to, selector }) => `${to}${selector}`.toLowerCase());
  const declared = await Promise.all(
    distinctFunctions.map(({ to, selector }) => readRequirements(client, to, selector)),
  );
  return distinct(declared.flat(), toId);
}

/**
 * Puts the signed values that the calls need ahead of them. Send the result as one operation, through any bundler,
 * and soon: the values are ageing.
 */
export async function getDataDependentCalls(
  client: Client,
  { calls, getSignedData, oracle }: GetDataDependentCallsParameters,
): Promise<Call[]> {
  const requirements = await getDataRequirements(client, { calls });
  if (requirements.length === 0) return [...calls];

  const chainId = client.chain?.id ?? (await getChainId(client));
  const data = await Promise.all(
    requirements.map(async (requirement) => {
      const signed = await getSignedData(requirement);
      await assertMeets(requirement, signed, chainId);
      return signed;
    }),
  );
  return [toOfferOracleDataCall({ data, oracle }), ...calls];
}

async function assertMeets(requirement: DataRequirement, signed: SignedOracleData, chainId: number): Promise<void> {
  const { provider, requester, dataKey } = requirement;
  if (!signed || toId(signed) !== toId(requirement)) {
    const message = `\`getSignedData\` did not return the value of ${dataKey} from ${provider} for ${requester}.`;
    throw new OracleError({ code: "ORACLE_INVALID_DATA", message });
  }
  if (!(await verifyOracleData({ ...signed, chainId }))) {
    const message = `${provider} did not sign the value of ${dataKey} for chain ${chainId}.`;
    throw new OracleError({ code: "ORACLE_INVALID_SIGNATURE", message });
  }
}

async function readRequirements(client: Client, to: Address, selector: Hex): Promise<readonly DataRequirement[]> {
  const query = encodeFunctionData({ abi, functionName: "requirements", args: [selector] });
  const { data = "0x" } = await call(client, { to, data: query }).catch((error: unknown) => {
    // A node that cannot be reached must not pass for a target that needs nothing.
    if (!isRefusal(error)) throw error;
    return { data: undefined };
  });
  try {
    return decodeFunctionResult({ abi, functionName: "requirements", data });
  } catch {
    // There is no code, or a fallback function answered.
    return [];
  }
}

/** Contracts from before `REVERT` refuse an unknown selector by halting. */
function isRefusal(error: unknown): boolean {
  const halted = listCauses(error).some(({ details }) => /invalid ?(fe)?(opcode|jump)/i.test(String(details)));
  return halted || isContractRefusal(error) || findRevertData(error) !== undefined;
}

function toId({ provider, requester, dataKey }: DataRequirement): string {
  return `${provider}${requester}${dataKey}`.toLowerCase();
}

function distinct<item>(items: readonly item[], identify: (item: item) => string): item[] {
  return [...new Map(items.map((item) => [identify(item), item])).values()];
}
