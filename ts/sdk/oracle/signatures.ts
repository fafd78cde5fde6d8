import {
  type Address,
  encodePacked,
  type Hash,
  type Hex,
  isAddressEqual,
  keccak256,
  type LocalAccount,
  maxUint256,
  parseSignature,
  recoverAddress,
} from "viem";
import { assertBytes, assertNonZeroAddress, assertUint, assertWholeNumber } from "../errors/assertions.js";
import { CannotSignError } from "../errors/base.js";
import { assertDataSource, type DataSource } from "./contracts.js";
import { encodePriceValue, type PriceValue } from "./priceValue.js";

type ProviderSignature = { r: Hex; s: Hex; v: number };
type OracleData = DataSource & { requester: Address; nonce: bigint; value: Hex };
type OracleFee = DataSource & { nonce: bigint; fee: bigint };

export type SignedOracleData = OracleData & ProviderSignature;
export type SignedOracleFee = OracleFee & ProviderSignature;

type ProviderParameters = { provider: LocalAccount; chainId: number; dataKey: Hex };

export type SignOracleDataParameters = ProviderParameters & {
  /** The contract that will consume the value. */
  requester: Address;
  /** 32 bytes, of which the first 6 are the time in Unix milliseconds. */
  value: Hex;
  /** Defaults to one that `nonces` never reaches, so that data never displaces a signed fee. */
  nonce?: bigint | undefined;
};

export type SignOraclePriceParameters = Omit<SignOracleDataParameters, "value"> & PriceValue;

export type SignOracleFeeParameters = ProviderParameters & {
  /** Wei for each read. */
  fee: bigint;
  /** From `getOracleProvider`, and one more for each further fee signed before this one lands. */
  nonce: bigint;
};

/** Half the order of secp256k1. */
const highestS = 0x7fffffffffffffffffffffffffffffff5d576e7357a4501ddfe92f46681b20a0n;

export function hashOracleData(data: OracleData & { chainId: number }): Hash {
  const { chainId, provider, nonce, requester, dataKey, value } = data;
  assertWholeNumber("chainId", chainId, 53);
  assertData(data);
  return keccak256(
    encodePacked(
      ["string", "uint256", "address", "uint256", "address", "bytes32", "bytes32"],
      ["\x19Oracle Signed Data Op:\n168", BigInt(chainId), provider, nonce, requester, dataKey, value],
    ),
  );
}

/** The layout that names the chain. The SDK never makes the older one, which can be replayed on other chains. */
export function hashOracleFee(change: OracleFee & { chainId: number }): Hash {
  const { chainId, provider, nonce, dataKey, fee } = change;
  assertWholeNumber("chainId", chainId, 53);
  assertFee(change);
  return keccak256(
    encodePacked(
      ["string", "uint256", "address", "uint256", "bytes32", "uint256"],
      ["\x19Oracle Signed Price Change:\n148", BigInt(chainId), provider, nonce, dataKey, fee],
    ),
  );
}

export async function signOracleData(parameters: SignOracleDataParameters): Promise<SignedOracleData> {
  const { provider, chainId, requester, nonce = maxUint256, dataKey, value } = parameters;
  const sign = getHashSigner(provider);
  const data = { provider: provider.address, requester, nonce, dataKey, value };
  return { ...data, ...(await sign(hashOracleData({ ...data, chainId }))) };
}

export async function signOraclePrice(parameters: SignOraclePriceParameters): Promise<SignedOracleData> {
  return signOracleData({ ...parameters, value: encodePriceValue(parameters) });
}

export async function signOracleFee(parameters: SignOracleFeeParameters): Promise<SignedOracleFee> {
  const { provider, chainId, nonce, dataKey, fee } = parameters;
  const sign = getHashSigner(provider);
  const change = { provider: provider.address, nonce, dataKey, fee };
  return { ...change, ...(await sign(hashOracleFee({ ...change, chainId }))) };
}

/** Whether the provider signed this value for this chain. It says nothing of the value's age. */
export async function verifyOracleData(data: SignedOracleData & { chainId: number }): Promise<boolean> {
  const hash = hashOracleData(data);
  assertSignature(data);
  // viem would recover from these, and the oracle refuses them.
  if (![27, 28].includes(data.v) || BigInt(data.s) > highestS) return false;
  const signature = { r: data.r, s: data.s, v: BigInt(data.v) };
  const signer = await recoverAddress({ hash, signature }).catch(() => undefined);
  return signer !== undefined && isAddressEqual(signer, data.provider);
}

export function assertSignedData(data: SignedOracleData): void {
  assertData(data);
  assertSignature(data);
}

export function assertSignedFee(change: SignedOracleFee): void {
  assertFee(change);
  assertSignature(change);
}

function assertData(data: OracleData): void {
  assertDataSource(data);
  assertNonZeroAddress("requester", data.requester);
  assertUint("nonce", data.nonce, 256);
  assertBytes("value", data.value, 32);
}

function assertFee(change: OracleFee): void {
  assertDataSource(change);
  assertUint("nonce", change.nonce, 256);
  assertUint("fee", change.fee, 256);
}

function assertSignature({ r, s, v }: ProviderSignature): void {
  assertBytes("r", r, 32);
  assertBytes("s", s, 32);
  assertWholeNumber("v", v, 8);
}

function getHashSigner(provider: LocalAccount): (hash: Hash) => Promise<ProviderSignature> {
  const sign = provider?.sign?.bind(provider);
  if (!sign) {
    throw new CannotSignError(
      "An oracle provider signs bare hashes. Pass a local account, such as `privateKeyToAccount`'s.",
    );
  }
  return async (hash) => {
    const { r, s, yParity } = parseSignature(await sign({ hash }));
    return { r, s, v: 27 + yParity };
  };
}
