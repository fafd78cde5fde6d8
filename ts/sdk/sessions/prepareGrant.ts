import {
  type Address,
  bytesToHex,
  getAddress,
  type Hex,
  isAddressEqual,
  type SignedAuthorization,
  type TypedDataDefinition,
} from "viem";
import { getChainId, readContract } from "viem/actions";
import { mortiseAccountAbi, sessionKeyValidatorAbi } from "../../bindings/abis.js";
import { addresses } from "../../bindings/addresses.js";
import { getContracts } from "../account/contracts.js";
import { getAccountReader } from "../account/getAccountReader.js";
import { getTime } from "../account/getTime.js";
import type { MortiseAccount } from "../account/toMortiseAccount.js";
import { packModuleEntity } from "../configuration/moduleEntity.js";
import { assertBytes, assertDeployed, assertNonZeroAddress } from "../errors/assertions.js";
import { AuthorizationRequiredError, InvalidArgumentError } from "../errors/base.js";
import { assertNoFeeOnTop } from "./assertNoFeeOnTop.js";
import { compilePermissions } from "./compilePermissions.js";
import { findModule } from "./findModule.js";
import { targetsOf } from "./parsePermissions.js";
import type { Permission } from "./permissions.js";
import { type Session, toGrantTypedData, type UnsignedSession } from "./session.js";

export type PrepareGrantParameters = {
  /** The session's key or ERC-1271 contract. Only its address is used. */
  key: Address | { address: Address } | { type?: "secp256k1" | "ecdsa" | "contract"; publicKey: Address };
  /** The session's last second, since 1970. */
  expirySec: number;
  permissions: readonly Permission[];
  /** A paymaster that every operation must use. */
  paymaster?: Address | undefined;
  /** A past time from which periods count. Defaults to just before the latest block. */
  periodsStartSec?: number | undefined;
  /** 12 bytes. Random by default. */
  salt?: Hex | undefined;
};

/** It survives `JSON.stringify`. */
export type PreparedGrant = {
  session: UnsignedSession;
  /** For a root of the account to sign. */
  typedData: TypedDataDefinition;
  /** The account is an EOA that has yet to delegate, so it must sign an EIP-7702 authorization as well. */
  needsAuthorization: boolean;
};

/** Bundlers refuse an operation whose validity has only just begun. */
const headStart = 30;

/** The first half of `grantPermissions`. `account` signs nothing, so its owner may be a bare address. */
export async function prepareGrant(
  account: MortiseAccount,
  parameters: PrepareGrantParameters,
): Promise<PreparedGrant> {
  const { client, address } = account;
  const key = toKeyAddress(parameters.key);
  if (key === address) throw new InvalidArgumentError("key", "must not be the account itself.");
  const { blockTime, now } = await getTime(client);
  const {
    periodsStartSec = Math.max(blockTime - headStart, 0),
    salt = randomSalt(),
    expirySec,
    paymaster,
  } = parameters;
  const policy = { key, expirySec, periodsStartSec, salt, ...(paymaster !== undefined && { paymaster }) };
  const { id, permissions } = compilePermissions({ ...policy, permissions: parameters.permissions, account: address });
  if (expirySec <= now) throw new InvalidArgumentError("expirySec", `is ${expirySec}, which has passed.`);
  if (periodsStartSec > blockTime) throw new InvalidArgumentError("periodsStartSec", "is after the latest block.");

  const validator = { address: addresses.sessionKeyValidator };
  await assertDeployed(client, "Mortise's session validator", validator.address);
  const { reader, isDeployed } = await getAccountReader(account);
  const [chainId, epoch, nonce, module] = await Promise.all([
    client.chain?.id ?? getChainId(client),
    readContract(client, { ...validator, abi: sessionKeyValidatorAbi, functionName: "epochOf", args: [address] }),
    readContract(client, {
      ...reader,
      abi: mortiseAccountAbi,
      functionName: "getDeferredInstallNonce",
      args: [packModuleEntity(validator)],
    }),
    findModule(client, reader, permissions.flatMap(targetsOf)),
  ]);
  if (module)
    throw new InvalidArgumentError("permissions", `names the account's module ${module}, which no session may call.`);
  for (const { type, data } of permissions) {
    if (type === "erc20-token-transfer") await assertNoFeeOnTop(client, address, data.address);
  }

  const session = {
    id,
    account: address,
    chainId,
    entryPointVersion: account.entryPoint.version,
    permissions,
    ...policy,
    epoch: Number(epoch),
    nonce,
    ...(reader.factory && { factory: reader.factory, factoryData: reader.factoryData }),
  };
  const needsAuthorization = !isDeployed && account.authorization !== undefined;
  return { session, typedData: toGrantTypedData(session), needsAuthorization };
}

export type CompleteGrantParameters = {
  /** The built-in owner's signature of `typedData`, or what `account.signAsRoot` returns. */
  signature: Hex;
  authorization?: SignedAuthorization | undefined;
};

/** The second half of `grantPermissions`. It reads no chain, so a wrong signature shows in the first operation. */
export function completeGrant(prepared: PreparedGrant, { signature, authorization }: CompleteGrantParameters): Session {
  const { session, needsAuthorization } = prepared;
  assertBytes("signature", signature);
  if (!needsAuthorization) return { ...session, signature };
  if (!authorization) throw new AuthorizationRequiredError({ address: session.account, because: "the grant has none" });
  // Without `v`, a bigint that JSON cannot hold.
  const { address, chainId, nonce, r, s, v, yParity = Number(v) - 27 } = authorization;
  const { implementation } = getContracts(session.entryPointVersion);
  if (!isAddressEqual(address, implementation) || (chainId !== 0 && chainId !== session.chainId)) {
    throw new InvalidArgumentError("authorization", `must delegate to ${implementation} on chain ${session.chainId}.`);
  }
  return { ...session, signature, authorization: { address, chainId, nonce, r, s, yParity } };
}

function toKeyAddress(key: PrepareGrantParameters["key"]): Address {
  const address = typeof key !== "object" || key === null ? key : "address" in key ? key.address : key.publicKey;
  assertNonZeroAddress("key", address);
  return getAddress(address);
}

function randomSalt(): Hex {
  return bytesToHex(crypto.getRandomValues(new Uint8Array(12)));
}
