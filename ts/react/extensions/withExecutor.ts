import { type Address, type Client, isAddressEqual } from "viem";
import { getCode } from "viem/actions";
import type { ContractCall } from "../../sdk/account/calls.js";
import { getAccountConfiguration } from "../../sdk/configuration/getAccountConfiguration.js";
import { encodeInstallModule } from "../../sdk/configuration/modules.js";

/** `call`, behind the install of the executor that it needs if the account lacks that. */
export async function withExecutor(
  client: Client,
  { account, module, call }: { account: Address; module: Address; call: ContractCall },
): Promise<ContractCall[]> {
  const isDeployed = Boolean(await getCode(client, { address: account }));
  const { executors = [] } = isDeployed ? await getAccountConfiguration(client, { address: account }) : {};
  if (executors.some(({ address }) => isAddressEqual(address, module))) return [call];
  return [{ to: account, data: encodeInstallModule({ type: "executor", address: module }) }, call];
}
