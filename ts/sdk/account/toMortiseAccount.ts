import {
  type Address,
  type Client,
  concat,
  type Hex,
  isAddressEqual,
  serializeErc6492Signature,
  type TypedDataDefinition,
} from "viem";
import {
  entryPoint07Abi,
  type SmartAccount,
  type SmartAccountImplementation,
  type UserOperation,
} from "viem/account-abstraction";
import { getChainId, readContract } from "viem/actions";
import { getAction } from "viem/utils";
import { mortiseAccountAbi } from "../../bindings/abis.js";
import { createAuthorizer } from "../eip7702/createAuthorizer.js";
import { getEoaOrigin } from "../eip7702/getEoaOrigin.js";
import { assertAddress, assertDeployed } from "../errors/assertions.js";
import { InvalidArgumentError } from "../errors/base.js";
import { type Key, type MessageStubSource, type Owner, toKey } from "../signers/key.js";
import type { Signable } from "../signers/signable.js";
import type { Signer } from "../signers/signer.js";
import { toOwnerSigner } from "../signers/toOwnerSigner.js";
import { decodeCalls, encodeCalls } from "./calls.js";
import { type EntryPointAbi, getContracts, type MortiseEntryPointVersion } from "./contracts.js";
import { getAccountDomain, signErc7739 } from "./erc7739.js";
import { getProxyOrigin } from "./getProxyOrigin.js";
import { assertNonceSelects, toNonceKey } from "./nonce.js";
import { toOperationToSign } from "./operation.js";

export type ToMortiseAccountParameters<version extends MortiseEntryPointVersion = MortiseEntryPointVersion> = {
  /** Reads the chain. It needs no `chain` and no account. */
  client: Client;
  /** The built-in owner. It may be left out where `validator` signs and `address` or `setupCalls` names the account. */
  owner?: Owner | undefined;
  /** Tells apart the accounts of one owner. Defaults to 0. */
  salt?: bigint | undefined;
  /** Defaults to "0.7". */
  entryPointVersion?: version | undefined;
  /** Makes the owner's own EOA the account. */
  eip7702?: boolean | undefined;
  /** An existing account, such as one whose owner was replaced or a proxy that was upgraded to Mortise. */
  address?: Address | undefined;
  /** Signs in place of the owner. It must be installed, at the latest by `setupCalls`. */
  validator?: Signer | undefined;
  /** Calls that the account makes to itself as it is created. They are part of its address. */
  setupCalls?: readonly Hex[] | undefined;
  /** A `StakedFactory` to create the account through. ERC-7562 demands one when `setupCalls` write a module's storage. */
  stakedFactory?: Address | undefined;
};

type Implementation<version extends MortiseEntryPointVersion> = SmartAccountImplementation<
  EntryPointAbi<version>,
  version,
  { abi: typeof mortiseAccountAbi } & MessageStubSource
>;

export type MortiseAccount<version extends MortiseEntryPointVersion = MortiseEntryPointVersion> = SmartAccount<
  Implementation<version>
> & {
  [method in "decodeCalls" | "sign"]: NonNullable<SmartAccountImplementation[method]>;
} & { abi: typeof mortiseAccountAbi } & MessageStubSource;

/**
 * Creates a viem smart account for a Mortise account, deployed or not. It sends nothing.
 *
 * @example
 * const account = await toMortiseAccount({ client, owner: privateKeyToAccount(key) });
 * const hash = await bundlerClient.sendUserOperation({ account, calls: [{ to, value: parseEther("0.1") }] });
 */
export async function toMortiseAccount<version extends MortiseEntryPointVersion = "0.7">(
  parameters: ToMortiseAccountParameters<version>,
): Promise<MortiseAccount<version>> {
  const { client, validator } = parameters;
  if (typeof client?.request !== "function") throw new InvalidArgumentError("client", "must be a viem client.");
  const contracts = getContracts(parameters.entryPointVersion);
  const owner = parameters.owner === undefined ? undefined : await toKey(parameters.owner, "owner");
  const signer = selectSigner(owner, validator);
  const eoa = parameters.eip7702 ? requireEoa(owner, parameters) : undefined;

  const [origin, chainId] = await Promise.all([
    eoa
      ? getEoaOrigin(client, eoa, contracts)
      : getProxyOrigin(client, { ...parameters, contracts, owner: owner?.address }),
    client.chain?.id ?? getAction(client, getChainId, "getChainId")({}),
    validator && assertDeployed(client, "The validator", validator.address),
  ]);
  const { address } = origin;
  const authorizer = eoa && createAuthorizer(eoa, origin, contracts);

  const getFactoryArgs = async () =>
    (await origin.isDeployed()) ? { factory: undefined, factoryData: undefined } : origin.factoryArgs;

  async function toErc1271Signature(signable: Signable, sign: Signer["sign"]): Promise<Hex> {
    // An EOA's plain signature verifies both before and after it delegates.
    if (eoa && !validator) return sign(signable);
    return concat([signer.signaturePrefix, await signErc7739(signable, getAccountDomain(address, chainId), sign)]);
  }

  async function sign(signable: Signable): Promise<Hex> {
    const signature = await toErc1271Signature(signable, (bound) => signer.sign(bound));
    if (eoa) return signature;
    const { factory, factoryData } = await getFactoryArgs();
    return factory && factoryData
      ? serializeErc6492Signature({ address: factory, data: factoryData, signature })
      : signature;
  }

  // Not viem's `toSmartAccount`: it takes any code for a deployment and remembers it, and its nonce key comes from the
  // clock, which would select a random validation here and pay for a new storage slot in every operation.
  const account: SmartAccount & MessageStubSource & { abi: typeof mortiseAccountAbi } = {
    type: "smart",
    abi: mortiseAccountAbi,
    address,
    authorization: origin.authorization,
    client: client as SmartAccount["client"],
    entryPoint: contracts.entryPoint,

    getAddress: async () => address,
    getFactoryArgs,
    isDeployed: origin.isDeployed,
    encodeCalls: async (calls) => encodeCalls(calls),
    decodeCalls: async (callData) => decodeCalls(callData, address),

    async getNonce({ key } = {}) {
      return readContract(client, {
        address: contracts.entryPoint.address,
        abi: entryPoint07Abi,
        functionName: "getNonce",
        args: [address, toNonceKey(signer, key)],
      });
    },

    async getStubSignature(request) {
      const fields = (request ?? {}) as Partial<UserOperation>;
      authorizer?.onStub(fields);
      return signer.stubOperation(toOperationToSign(fields, { chainId, contracts, sender: address }));
    },

    async signUserOperation(operation) {
      if (operation.sender !== undefined && !isAddressEqual(operation.sender, address)) {
        throw new InvalidArgumentError("sender", `is ${operation.sender}, but this account is ${address}.`);
      }
      assertNonceSelects(signer, operation.nonce);
      const context = { chainId: operation.chainId ?? chainId, contracts, sender: address };
      await authorizer?.onSign(operation, context.chainId);
      return signer.signOperation(toOperationToSign(operation, context));
    },

    sign: ({ hash }) => sign({ type: "hash", hash }),
    signMessage: ({ message }) => sign({ type: "message", message }),
    signTypedData: (typedData) => sign({ type: "typedData", typedData: typedData as TypedDataDefinition }),
    getStubMessageSignature: (signable) => toErc1271Signature(signable, (bound) => signer.stub(bound)),

    userOperation: authorizer && {
      async estimateGas(request) {
        await authorizer.onPrepare(request as Partial<UserOperation>);
        return undefined;
      },
    },
  };
  return account as unknown as MortiseAccount<version>;
}

function selectSigner(owner: Key | undefined, validator: Signer | undefined): Signer {
  if (validator === undefined) {
    if (!owner) throw new InvalidArgumentError("owner", "is required unless `validator` signs.");
    return toOwnerSigner(owner);
  }
  if (typeof validator?.signOperation !== "function") {
    throw new InvalidArgumentError(
      "validator",
      "must be a signer, such as the result of `await toOwnableValidator(…)`.",
    );
  }
  return validator;
}

function requireEoa(owner: Key | undefined, parameters: ToMortiseAccountParameters): Key {
  if (!owner) throw new InvalidArgumentError("owner", "is required with `eip7702`: its EOA is the account.");
  for (const argument of ["salt", "setupCalls", "stakedFactory"] as const) {
    if (parameters[argument] === undefined) continue;
    throw new InvalidArgumentError(argument, "cannot be combined with `eip7702`, where no factory runs.");
  }
  const { address = owner.address } = parameters;
  assertAddress("address", address);
  if (!isAddressEqual(address, owner.address)) {
    throw new InvalidArgumentError(
      "address",
      "must be the owner's own with `eip7702`. For a delegated EOA whose owner was replaced, leave out `eip7702`.",
    );
  }
  return owner;
}
