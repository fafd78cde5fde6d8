import {
  type Account,
  type Address,
  type Client,
  getAddress,
  type Hex,
  isErc6492Signature,
  type LocalAccount,
} from "viem";
import type { SmartAccount } from "viem/account-abstraction";
import { getAddresses, signMessage, signTypedData } from "viem/actions";
import { wrapTypedDataSignature } from "viem/experimental/erc7739";
import { getAction } from "viem/utils";
import { assertNonZeroAddress } from "../errors/assertions.js";
import { CannotSignError, InvalidArgumentError, NotDeployedError } from "../errors/base.js";
import { getEcdsaStub, toCanonicalEcdsa } from "./ecdsa.js";
import { hashSignable, type Signable } from "./signable.js";

/** A local account, a wallet client, a smart account that answers ERC-1271, or an address that does not sign here. */
export type Owner = LocalAccount | Client | SmartAccount | Address;

/** Any kind of `Owner` behind one face. */
export type Key = {
  address: Address;
  canSign: boolean;
  /** Present where the key is held in this process. */
  localAccount?: LocalAccount | undefined;
  sign(signable: Signable): Promise<KeySignature>;
  /** `index` tells apart the stubs of keys that sign together. */
  stub(signable: Signable, index?: number): Promise<KeySignature>;
};

/** A signature that is not ECDSA by the key's own address is for its contract to check. */
export type KeySignature = { signature: Hex; isEcdsa: boolean };

/** An account that knows the shape of its own ERC-1271 signatures. */
export type MessageStubSource = { getStubMessageSignature(signable: Signable): Promise<Hex> };

/** @param argument The name under which the caller passed `owner`. */
export async function toKey(owner: Owner, argument: string): Promise<Key> {
  if (typeof owner === "string") {
    assertNonZeroAddress(argument, owner);
    return { ...createKey(owner, () => refuseToSign(owner)), canSign: false };
  }
  if (typeof owner === "object" && owner !== null) {
    if ("request" in owner) return fromWalletClient(owner, argument);
    if (owner.type === "local" || owner.type === "smart") return fromAccount(owner);
  }
  throw new InvalidArgumentError(
    argument,
    "must be a local account, a wallet client, a smart account or an address. For a JSON-RPC account, pass its wallet client.",
  );
}

function refuseToSign(address: Address): never {
  throw new CannotSignError(
    `${address} was given as an address, which cannot sign. Pass its account or wallet client.`,
  );
}

async function fromWalletClient(client: Client, argument: string): Promise<Key> {
  const account: Account | undefined = client.account;
  if (account && account.type !== "json-rpc") return fromAccount(account);

  const address = account?.address ?? (await getAction(client, getAddresses, "getAddresses")({}))[0];
  if (!address)
    throw new InvalidArgumentError(argument, "is a wallet client with no account. Connect the wallet first.");

  return createKey(address, (signable) => {
    if (signable.type === "hash") refuseBareHash(address);
    return signable.type === "message"
      ? getAction(client, signMessage, "signMessage")({ account: address, message: signable.message })
      : getAction(client, signTypedData, "signTypedData")({ account: address, ...signable.typedData });
  });
}

function fromAccount(account: LocalAccount | SmartAccount): Key {
  const key = createKey(account.address, (signable) => {
    if (signable.type === "message") return account.signMessage({ message: signable.message });
    if (signable.type === "typedData") return account.signTypedData(signable.typedData);
    return account.sign ? account.sign({ hash: signable.hash }) : refuseBareHash(account.address);
  });
  if (account.type === "local") return { ...key, localAccount: account };
  return {
    ...key,
    stub: async (signable) => ({ signature: await getContractStub(account, signable), isEcdsa: false }),
  };
}

function refuseBareHash(address: Address): never {
  throw new CannotSignError(`${address} does not sign bare hashes. Use \`signMessage\` or \`signTypedData\`.`);
}

async function getContractStub(account: SmartAccount & Partial<MessageStubSource>, signable: Signable): Promise<Hex> {
  if (account.getStubMessageSignature) return account.getStubMessageSignature(signable);
  // viem's accounts offer a stub for operations only. This one may use ERC-7739, so leave room for that.
  const signature = await account.getStubSignature();
  return signable.type === "typedData" ? wrapTypedDataSignature({ ...signable.typedData, signature }) : signature;
}

function createKey(address: Address, sign: (signable: Signable) => Promise<Hex>): Key {
  return {
    address: getAddress(address),
    canSign: true,
    async sign(signable) {
      const signature = await sign(signable);
      if (isErc6492Signature(signature)) {
        throw new NotDeployedError({
          contract: "The owner's smart account",
          address,
          nextStep: "Deploy it first: an account can only ask a deployed owner about a signature.",
        });
      }
      // A wallet client may front a contract, and only its signature gives that away.
      const ecdsa = await toCanonicalEcdsa(signature, hashSignable(signable), address);
      return { signature: ecdsa ?? signature, isEcdsa: ecdsa !== undefined };
    },
    stub: async (_, index) => ({ signature: getEcdsaStub(index), isEcdsa: true }),
  };
}
