import { type Address, concat, type StateOverride } from "viem";
import { delegationPrefix } from "../eip7702/getDelegate.js";
import type { FactoryArgs, Origin } from "./origin.js";

/** Parameters for `readContract` under which an account answers as it will once it has its code. */
export type AccountReader = FactoryArgs & { address: Address; stateOverride?: StateOverride };

export type ReadableAccount = Omit<Origin, "factoryArgs"> & { getFactoryArgs(): Promise<FactoryArgs> };

export async function getAccountReader(
  account: ReadableAccount,
): Promise<{ reader: AccountReader; isDeployed: boolean }> {
  const { address, authorization } = account;
  if (await account.isDeployed()) return { reader: { address }, isDeployed: true };
  const preview = authorization
    ? { stateOverride: [{ address, code: concat([delegationPrefix, authorization.address]) }] }
    : await account.getFactoryArgs();
  return { reader: { address, ...preview }, isDeployed: false };
}
