import { type Address, type Client, getAddress, slice } from "viem";
import { getCode } from "viem/actions";
import { getAction } from "viem/utils";
import { assertAddress } from "../errors/assertions.js";
import { MortiseError } from "../errors/base.js";

/** EIP-7702 sets an EOA's code to this, followed by the delegate's address. */
export const delegationPrefix = "0xef0100";

/** Reads from an EOA's code which contract it delegates to, if any. */
export async function getDelegate(client: Client, { address }: { address: Address }): Promise<Address | undefined> {
  assertAddress("address", address);
  const code = await getAction(client, getCode, "getCode")({ address });
  if (!code) return undefined;
  if (code.startsWith(delegationPrefix)) return getAddress(slice(code, 3));
  throw new MortiseError(`${address} is a contract, and EIP-7702 works only for an EOA.`, { code: "NOT_AN_EOA" });
}
