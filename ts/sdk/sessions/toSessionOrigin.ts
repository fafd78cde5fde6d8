import { type Client, isAddressEqual, type PrivateKeyAccount } from "viem";
import { getCode } from "viem/actions";
import { parseAccount } from "viem/utils";
import { getContracts } from "../account/contracts.js";
import type { ReadableAccount } from "../account/getAccountReader.js";
import { eip7702Marker } from "../account/operation.js";
import { getDelegate } from "../eip7702/getDelegate.js";
import { NotDeployedError } from "../errors/base.js";
import type { Session } from "./session.js";

/** The session's account, as someone sees it who holds the session and nothing else. */
export function toSessionOrigin(client: Client, session: Session): ReadableAccount {
  const { account: address, factory, factoryData, authorization } = session;
  const { entryPoint, implementation } = getContracts(session.entryPointVersion);

  async function isDeployed() {
    if (!authorization) return Boolean(await getCode(client, { address }));
    const delegate = await getDelegate(client, { address });
    return delegate !== undefined && isAddressEqual(delegate, implementation);
  }

  return {
    address,
    isDeployed,
    async getFactoryArgs() {
      if (await isDeployed()) return {};
      if (authorization) return entryPoint.version === "0.8" ? { factory: eip7702Marker, factoryData: "0x" } : {};
      if (factory) return { factory, factoryData };
      throw new NotDeployedError({ contract: "The session's account", address, nextStep: "Grant a new session." });
    },
    // viem's type asks for a private key, but its bundler client reads only the address.
    authorization: authorization && {
      account: parseAccount(address) as unknown as PrivateKeyAccount,
      address: implementation,
    },
  };
}
