import {
  type Address,
  type Client,
  concat,
  type Hex,
  isAddressEqual,
  serializeErc6492Signature,
  type TypedDataDefinition,
} from "viem";
import type { SmartAccount, SmartAccountImplementation, UserOperation } from "viem/account-abstraction";
import { getChainId } from "viem/actions";
import { getAction } from "viem/utils";
import { mortiseAccountAbi } from "../../bindings/abis.js";
import type { DeferredInstall } from "../deferred/deferredInstall.js";
import { assertInstallFits } from "../deferred/getPendingState.js";
import { createAuthorizer } from "../eip7702/createAuthorizer.js";
import { getEoaOrigin } from "../eip7702/getEoaOrigin.js";
import { assertAddress, assertDeployed } from "../errors/assertions.js";
import { CannotSignError, InvalidArgumentError } from "../errors/base.js";
import type { Passkey } from "../passkeys/passkey.js";
import { withPasskeyOwner } from "../passkeys/withPasskeyOwner.js";
import { type Key, type MessageStubSource, type Owner, toKey } from "../signers/key.js";
import type { Signable } from "../signers/signable.js";
import type { Signer } from "../signers/signer.js";
import { toOwnerSigner } from "../signers/toOwnerSigner.js";
import { decodeCalls, encodeCalls } from "./calls.js";
import { type EntryPointAbi, getContracts, type MortiseEntryPointVersion } from "./contracts.js";
import { getAccountDomain, signErc7739 } from "./erc7739.js";
import { frameCallData, frameSignature, getSignaturePrefix } from "./framing.js";
import { getProxyOrigin } from "./getProxyOrigin.js";
import { getValidationState, type ValidationState } from "./getValidationState.js";
import { assertNonceSelects, readNonce, toNonceKey } from "./nonce.js";
import { assertSender, toOperationToSign } from "./operation.js";

export type ToMortiseAccountParameters<version extends MortiseEntryPointVersion = MortiseEntryPointVersion> = {
  /** Reads the chain. It needs no `chain` and no account. */
  client: Client;
  /**
   * The built-in owner, or the passkey of an account that has none. It may be left out where `validator` signs and
   * `address` or `setupCalls` names the account.
   */
  owner?: Owner | Passkey | undefined;
  /** Tells apart the accounts of one owner. Defaults to 0. */
  salt?: bigint | undefined;
  /** Defaults to "0.7". */
  entryPointVersion?: version | undefined;
  /** Makes the owner's own EOA the account. */
  eip7702?: boolean | undefined;
  /** An existing account, such as one whose owner was replaced or a proxy that was upgraded to Mortise. */
  address?: Address | undefined;
  /** Signs in place of the owner. It must be installed, at the latest by `setupCalls` or `deferredInstall`. */
  validator?: Signer | undefined;
  /** From `signDeferredInstall`. Operations carry it for as long as `validator` is not installed. */
  deferredInstall?: DeferredInstall | undefined;
  /** Calls that the account makes to itself as it is created. They are part of its address. */
  setupCalls?: readonly Hex[] | undefined;
  /** A `StakedFactory` to create the account through. ERC-7562 demands one when `setupCalls` write a module's storage. */
  stakedFactory?: Address | undefined;
};

type Extras = MessageStubSource & {
  abi: typeof mortiseAccountAbi;
  /** Makes an operation's `callData` from a call to the account. `encodeCalls` does so by itself. */
  encodeCallData(data: Hex): Promise<Hex>;
  /** Signs typed data of the account's own domain, in the form in which the account checks a root's consent. */
  signAsRoot(typedData: TypedDataDefinition): Promise<Hex>;
};

type Implementation<version extends MortiseEntryPointVersion> = SmartAccountImplementation<
  EntryPointAbi<version>,
  version,
  Extras
>;

export type MortiseAccount<version extends MortiseEntryPointVersion = MortiseEntryPointVersion> = SmartAccount<
  Implementation<version>
> & {
  [method in "decodeCalls" | "sign"]: NonNullable<SmartAccountImplementation[method]>;
} & Extras;

/**
 * Creates a viem smart account for a Mortise account, deployed or not. It sends nothing.
 *
 * @example
 * const account = await toMortiseAccount({ client, owner: privateKeyToAccount(key) });
 * const hash = await bundlerClient.sendUserOperation({ account, calls: [{ to, value: parseEther("0.1") }] });
 */
export async function toMortiseAccount<version extends MortiseEntryPointVersion = "0.7">(
  options: ToMortiseAccountParameters<version>,
): Promise<MortiseAccount<version>> {
  const parameters = withPasskeyOwner(options);
  const { client, validator, deferredInstall } = parameters;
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
  if (deferredInstall) assertInstallFits(deferredInstall, { address, chainId, signer });

  const getFactoryArgs = async () =>
    (await origin.isDeployed()) ? { factory: undefined, factoryData: undefined } : origin.factoryArgs;

  const getState = () =>
    getValidationState(client, { account: { ...origin, getFactoryArgs }, signer, deferredInstall });
  const getSigner = async ({ isInstalled }: ValidationState) =>
    (await signer.forAccount?.({ client, account: address, isInstalled })) ?? signer;
  const encodeCallData = async (data: Hex) => frameCallData(data, await getState());

  async function toOperationSignature(
    fields: Partial<UserOperation>,
    { state, isStub, onChain = chainId }: { state: ValidationState; isStub: boolean; onChain?: number },
  ): Promise<Hex> {
    const operation = toOperationToSign(fields, { chainId: onChain, contracts, sender: address });
    const { callData = "0x" } = fields;
    const hookData = await signer.getHookData?.({ type: "operation", hash: operation.hash, callData, isStub });
    const signature = await (await getSigner(state))[isStub ? "stubOperation" : "signOperation"](operation);
    return frameSignature(signature, state, hookData);
  }

  async function toErc1271Signature(signable: Signable, method: "sign" | "stub"): Promise<Hex> {
    // An EOA's plain signature verifies both before and after it delegates.
    if (eoa && !validator) return signer[method](signable);
    const state = await getState();
    if (state.pendingInstall) {
      throw new CannotSignError("The validator cannot sign messages before its first operation has installed it.");
    }
    const current = await getSigner(state);
    const signature = await signErc7739(signable, getAccountDomain(address, chainId), (bound) =>
      current[method](bound),
    );
    const hookData = await signer.getHookData?.(signable);
    return concat([getSignaturePrefix(signer, state), frameSignature(signature, state, hookData)]);
  }

  async function sign(signable: Signable): Promise<Hex> {
    const signature = await toErc1271Signature(signable, "sign");
    if (eoa) return signature;
    const { factory, factoryData } = await getFactoryArgs();
    return factory && factoryData
      ? serializeErc6492Signature({ address: factory, data: factoryData, signature })
      : signature;
  }

  // Not viem's `toSmartAccount`: it takes any code for a deployment and remembers it, and its nonce key comes from the
  // clock, which would select a random validation here and pay for a new storage slot in every operation.
  const account: SmartAccount & Extras = {
    type: "smart",
    abi: mortiseAccountAbi,
    address,
    authorization: origin.authorization,
    client: client as SmartAccount["client"],
    entryPoint: contracts.entryPoint,

    getAddress: async () => address,
    getFactoryArgs,
    isDeployed: origin.isDeployed,
    encodeCalls: async (calls) => encodeCallData(encodeCalls(calls)),
    encodeCallData,
    decodeCalls: async (callData) => decodeCalls(callData, address),

    async getNonce({ key = 0n } = {}) {
      const hasLanes = key === 0n || !(await getState()).isErc6900;
      return readNonce(client, contracts.entryPoint.address, address, toNonceKey(signer, key, hasLanes));
    },

    async getStubSignature(request) {
      const fields = (request ?? {}) as Partial<UserOperation>;
      authorizer?.onStub(fields);
      return toOperationSignature(fields, { state: await getState(), isStub: true });
    },

    async signUserOperation(operation) {
      assertSender(operation, address);
      const state = await getState();
      assertNonceSelects(signer, operation.nonce, !state.isErc6900);
      const onChain = operation.chainId ?? chainId;
      await authorizer?.onSign(operation, onChain);
      return toOperationSignature(operation, { state, isStub: false, onChain });
    },

    sign: ({ hash }) => sign({ type: "hash", hash }),
    signMessage: ({ message }) => sign({ type: "message", message }),
    signTypedData: (typedData) => sign({ type: "typedData", typedData: typedData as TypedDataDefinition }),
    getStubMessageSignature: (signable) => toErc1271Signature(signable, "stub"),

    async signAsRoot(typedData) {
      const signable = { type: "typedData", typedData } as const;
      // The digest names the account already, so the owner signs it as it is.
      if (!validator) return concat([signer.signaturePrefix, await signer.sign(signable)]);
      if (!(await getState()).isRoot) throw new CannotSignError(`The validator is not a root of ${address}.`);
      return toErc1271Signature(signable, "sign");
    },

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
