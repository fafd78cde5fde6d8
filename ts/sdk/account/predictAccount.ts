import {
  type Address,
  concat,
  encodeAbiParameters,
  getCreate2Address,
  type Hex,
  keccak256,
  numberToHex,
  parseAbiParameters,
  size,
} from "viem";
import type { Contracts } from "./contracts.js";

/** ERC-1967: `keccak256("eip1967.proxy.implementation") - 1`. */
export const implementationSlot = "0x360894a13ba1a3210667c828492db98dca3e2076cc3735a920a3ca505d382bbc";

/** Solady's ERC-1967 proxy. */
const proxyCode = `0x363d3d373d3d363d7f${implementationSlot.slice(2)}545af43d6000803e6038573d6000fd5b3d6000f3` as const;

/** The proxy, followed by the arguments of `BuiltInOwner.sol`. */
export function getProxyCode(owner: Address): Hex {
  return concat([proxyCode, owner, "0x4d"]);
}

/** The factory's `getAddress`, with no node to ask or to believe. */
export function predictAccount({ factory, implementation }: Contracts, owner: Address, salt: bigint): Address {
  const code = getProxyCode(owner);
  const length = numberToHex(size(code), { size: 2 });
  const bytecode = concat(["0x61", length, "0x3d8160233d3973", implementation, "0x60095155f3", code]);
  return getCreate2Address({ from: factory, salt: numberToHex(salt, { size: 32 }), bytecode });
}

/** The factory's `getAddressWithSetup`, likewise. */
export function predictAccountWithSetup(
  { factory, implementation }: Contracts,
  setup: readonly [owner: Address, setupCalls: readonly Hex[], salt: bigint],
): Address {
  const salt = keccak256(encodeAbiParameters(parseAbiParameters("address, bytes[], uint256"), setup));
  const bytecode = concat(["0x603d3d8160223d3973", implementation, "0x60095155f3", proxyCode]);
  return getCreate2Address({ from: factory, salt, bytecode });
}
