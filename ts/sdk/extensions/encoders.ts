import { type Address, encodeFunctionData, type Hex, isAddressEqual, keccak256, stringToHex, zeroAddress } from "viem";
import { mortiseAccountAbi as abi } from "../../bindings/abis.js";
import { addresses } from "../../bindings/addresses.js";
import { assertNamesEntity } from "../erc6900/assertNamesEntity.js";
import { assertBytes, assertNonZeroAddress } from "../errors/assertions.js";
import { InvalidArgumentError } from "../errors/base.js";
import { type ExtensionLabel, getExtensionId } from "./getExtensionId.js";

/** An extension by its id or its label. `registry` defaults to Mortise's. */
export type ExtensionReference = ({ id: Hex } | ExtensionLabel) & { registry?: Address | undefined };

export type EncodeInstallExtensionParameters = ExtensionReference & {
  /** Reaches the module's `onInstall`. */
  initData?: Hex | undefined;
};

export type EncodeUninstallExtensionParameters = ExtensionReference & {
  /** Reaches the module's `onUninstall`. */
  deInitData?: Hex | undefined;
};

export type EncodeSetRegistryParameters =
  | { registry: null }
  | {
      /** Any ERC-7484 registry. Defaults to Mortise's. */
      registry?: Address | undefined;
      /** In any order. */
      attesters: readonly Address[];
      /** How many of them must vouch for a module. Defaults to 1. */
      threshold?: number | undefined;
    };

/** Our listings that install entity 1 of an ERC-6900 module, by id. */
const entityOneListings = new Map<string, Address>([
  [keccak256(stringToHex("mortise/validator/single-signer/1.0.0")), addresses.singleSignerValidation],
  [keccak256(stringToHex("mortise/hook/ownership/1.0.0")), addresses.ownershipHook],
]);

/** Calldata for a root's call to the account itself, or for `setupCalls`. */
export function encodeInstallExtension({ initData = "0x", ...extension }: EncodeInstallExtensionParameters): Hex {
  assertBytes("initData", initData);
  const [registry, id] = locate(extension);
  const module = entityOneListings.get(id.toLowerCase());
  if (module && isAddressEqual(registry, addresses.extensionRegistry)) assertNamesEntity(module, 1, initData);
  return encodeFunctionData({ abi, functionName: "installExtension", args: [registry, id, initData] });
}

export function encodeUninstallExtension({ deInitData = "0x", ...extension }: EncodeUninstallExtensionParameters): Hex {
  assertBytes("deInitData", deInitData);
  return encodeFunctionData({ abi, functionName: "uninstallExtension", args: [...locate(extension), deInitData] });
}

/** Makes the account demand attestations for its modules. `{ registry: null }` ends that. */
export function encodeSetRegistry(parameters: EncodeSetRegistryParameters): Hex {
  if (parameters.registry === null) {
    return encodeFunctionData({ abi, functionName: "setRegistry", args: [zeroAddress, [], 0] });
  }
  const { registry = addresses.extensionRegistry, attesters, threshold = 1 } = parameters;
  assertNonZeroAddress("registry", registry);
  const sorted = sortAttesters(attesters);
  const limit = Math.min(sorted.length, 255);
  if (!Number.isInteger(threshold) || threshold < 1 || threshold > limit) {
    throw new InvalidArgumentError("threshold", `must be a whole number from 1 to ${limit}, but is ${threshold}.`);
  }
  return encodeFunctionData({ abi, functionName: "setRegistry", args: [registry, sorted, threshold] });
}

function locate(extension: ExtensionReference) {
  const { registry = addresses.extensionRegistry } = extension;
  const id = "id" in extension ? extension.id : getExtensionId(extension);
  assertNonZeroAddress("registry", registry);
  assertBytes("id", id, 32);
  return [registry, id] as const;
}

function sortAttesters(attesters: readonly Address[]): Address[] {
  if (!attesters?.length) throw new InvalidArgumentError("attesters", "must name at least one address.");
  for (const attester of attesters) assertNonZeroAddress("attesters", attester);
  const sorted = attesters.map((attester) => attester.toLowerCase() as Address).sort();
  const repeated = sorted.find((attester, index) => attester === sorted[index - 1]);
  if (repeated) throw new InvalidArgumentError("attesters", `names ${repeated} twice.`);
  return sorted;
}
