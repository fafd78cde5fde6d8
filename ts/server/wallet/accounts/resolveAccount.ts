import { eq } from "drizzle-orm";
import { type Address, concat, getAddress, type Hex } from "viem";
import { type Contracts, getContracts } from "../../../sdk/account/contracts.js";
import { implementationSlot } from "../../../sdk/account/predictAccount.js";
import { type AccountConfiguration, readConfiguration } from "../../../sdk/configuration/getAccountConfiguration.js";
import { delegationPrefix } from "../../../sdk/eip7702/getDelegate.js";
import { assertDeployed } from "../../../sdk/errors/assertions.js";
import { type Passkey, toStoredPasskey } from "../../../sdk/passkeys/passkey.js";
import { RpcError, rpcCodes } from "../../api/RpcError.js";
import type { ServedChain } from "../../chains/connectChain.js";
import type { Database } from "../../database/Database.js";
import { toSignerId } from "../sign/signers.js";
import { type Counterfactual, toProxy } from "./proxy.js";
import { walletAccounts } from "./tables.js";

/** An address as it stands on one chain now. */
export interface WalletAccount {
  chain: ServedChain;
  address: Address;
  contracts: Contracts;
  /** The built-in owner, if there is one. */
  owner: Address | undefined;
  /** Present where the account has Mortise's code. */
  validations?: AccountConfiguration["validations"];
  isEoa: boolean;
  /** An EOA that does not delegate to Mortise yet. */
  needsDelegation: boolean;
  /** Present while the factory has yet to create the account. */
  undeployed?: Counterfactual;
}

const versions = [getContracts("0.7"), getContracts("0.8")];

/**
 * An address without code is an account that is still to be deployed, if it was requested or is `passkey`'s own, or
 * else an EOA.
 */
export async function resolveAccount(
  db: Database,
  chain: ServedChain,
  address: Address,
  passkey?: Passkey,
): Promise<WalletAccount> {
  const { client } = chain;
  const code = await client.getCode({ address });
  const isEoa = !code || code.startsWith(delegationPrefix);
  const account = { chain, address, isEoa, needsDelegation: false, contracts: getContracts() };

  if (!code) {
    const [row] = await db.select().from(walletAccounts).where(eq(walletAccounts.address, address));
    const origin =
      row && row.salt !== null
        ? { signer: row.signer, salt: row.salt }
        : passkey && { signer: toSignerId(toStoredPasskey(passkey, "passkey")), salt: 0n };
    const undeployed = origin && toProxy(origin.signer, origin.salt);
    if (origin && undeployed?.address === address) {
      await assertDeployed(client, "Mortise's account factory", undeployed.factory);
      const owner = undeployed.passkey ? undefined : getAddress(origin.signer);
      return { ...account, isEoa: false, owner, undeployed };
    }
    if (row && row.signer !== row.address) {
      throw refusal(
        "NOT_DEPLOYED",
        `${address} is not deployed on chain ${chain.id}, and this server cannot create it.`,
      );
    }
  }

  if (!isEoa) {
    const [slot, { owner, validations }] = await Promise.all([
      client.getStorageAt({ address, slot: implementationSlot }),
      readConfiguration(client, address).catch((error: Error) => {
        throw error.name === "InvalidArgumentError" ? notMortise(address) : error;
      }),
    ]);
    const contracts = findContracts(slot);
    if (!contracts) throw notMortise(address);
    return { ...account, contracts, owner, validations };
  }

  const contracts = findContracts(code);
  if (contracts) {
    const { owner, validations } = await readConfiguration(client, address);
    return { ...account, contracts, owner, validations };
  }
  // An EOA keeps its storage between delegations, and with it any owner that replaced its own key.
  const { implementation } = account.contracts;
  await assertDeployed(client, "Mortise's account implementation", implementation);
  const { owner } = await readConfiguration(client, address, [
    { address, code: concat([delegationPrefix, implementation]) },
  ]);
  return { ...account, needsDelegation: true, owner };
}

export function requireOwner({ address, owner }: WalletAccount): Address {
  if (owner) return owner;
  throw refusal(
    "NO_OWNER",
    `${address} has no built-in owner. Sign with its passkey, or with another validator through the SDK.`,
  );
}

/** By the implementation's address, with which both a delegation and the proxy's slot end. */
function findContracts(pointer: Hex | undefined): Contracts | undefined {
  return versions.find(({ implementation }) => pointer?.toLowerCase().endsWith(implementation.slice(2).toLowerCase()));
}

function notMortise(address: Address): RpcError {
  return refusal("NOT_A_MORTISE_ACCOUNT", `${address} is a contract, but not a Mortise account.`);
}

function refusal(code: string, message: string): RpcError {
  return new RpcError(rpcCodes.refused, message, { code });
}
