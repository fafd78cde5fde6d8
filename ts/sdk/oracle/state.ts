import type { Address, Client } from "viem";
import { readContract } from "viem/actions";
import { oracleEntrypointAbi as abi } from "../../bindings/abis.js";
import { assertAddress, assertDeployed } from "../errors/assertions.js";
import { assertDataSource, type DataSource, getOracle, type OracleOption } from "./contracts.js";

/** The wei that one read costs. */
export async function getOracleFee(client: Client, parameters: DataSource & OracleOption): Promise<bigint> {
  assertDataSource(parameters);
  const oracle = await findOracle(client, parameters);
  return readContract(client, { ...oracle, functionName: "prices", args: [parameters.provider, parameters.dataKey] });
}

export async function getOracleDeposit(client: Client, parameters: { owner: Address } & OracleOption): Promise<bigint> {
  assertAddress("owner", parameters.owner);
  const oracle = await findOracle(client, parameters);
  return readContract(client, { ...oracle, functionName: "deposits", args: [parameters.owner] });
}

/** `nonce` is the one to sign the next fee with. */
export async function getOracleProvider(
  client: Client,
  parameters: { provider: Address } & OracleOption,
): Promise<{ nonce: bigint; isBurned: boolean }> {
  assertAddress("provider", parameters.provider);
  const query = { ...(await findOracle(client, parameters)), args: [parameters.provider] } as const;
  const [nonce, isBurned] = await Promise.all([
    readContract(client, { ...query, functionName: "nonces" }),
    readContract(client, { ...query, functionName: "providerIsBurned" }),
  ]);
  return { nonce, isBurned };
}

/** The time of the value stored for a requester, in Unix milliseconds. Nothing comes back if there is none. */
export async function getOracleDataTimestamp(
  client: Client,
  parameters: DataSource & { requester: Address } & OracleOption,
): Promise<number | undefined> {
  assertDataSource(parameters);
  assertAddress("requester", parameters.requester);
  const args = [parameters.provider, parameters.requester, parameters.dataKey] as const;
  const oracle = await findOracle(client, parameters);
  return Number(await readContract(client, { ...oracle, functionName: "dataTimestamp", args })) || undefined;
}

async function findOracle(client: Client, option: OracleOption) {
  const address = getOracle(option);
  await assertDeployed(client, "OracleEntrypoint", address);
  return { abi, address };
}
