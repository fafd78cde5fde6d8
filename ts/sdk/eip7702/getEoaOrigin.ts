import { type Client, isAddressEqual, type PrivateKeyAccount } from "viem";
import { parseAccount } from "viem/utils";
import type { Contracts } from "../account/contracts.js";
import { eip7702Marker } from "../account/operation.js";
import type { Origin } from "../account/origin.js";
import { assertDeployed } from "../errors/assertions.js";
import type { Key } from "../signers/key.js";
import { getDelegate } from "./getDelegate.js";

/** An EOA that delegates to Mortise, or will with its next operation. */
export async function getEoaOrigin(
  client: Client,
  eoa: Key,
  { entryPoint, implementation }: Contracts,
): Promise<Origin> {
  const { address } = eoa;

  async function isDeployed() {
    const delegate = await getDelegate(client, { address });
    return delegate !== undefined && isAddressEqual(delegate, implementation);
  }

  // The early `isDeployed` refuses an owner that is a contract.
  await Promise.all([assertDeployed(client, "Mortise's account implementation", implementation), isDeployed()]);

  return {
    address,
    isDeployed,
    // EntryPoint 0.7 does not know the marker and would call it as a factory.
    factoryArgs: entryPoint.version === "0.8" ? { factory: eip7702Marker, factoryData: "0x" } : {},
    // viem's type asks for a private key, but its bundler client reads only the address.
    authorization: {
      account: (eoa.localAccount ?? parseAccount(address)) as PrivateKeyAccount,
      address: implementation,
    },
  };
}
