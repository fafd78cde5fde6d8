import {
  type Address,
  type ContractFunctionReturnType,
  type DecodeAbiParametersReturnType,
  decodeAbiParameters,
  type Hex,
  parseAbiParameters,
} from "viem";
import type { extensionRegistryAbi } from "../../bindings/abis.js";
import { InvalidArgumentError } from "../errors/base.js";
import type { ExtensionLabel } from "./getExtensionId.js";

/** In the order of Solidity's `ExtensionKind`. The first four are ERC-7579's, and the rest ERC-6900's. */
export const extensionKinds = [
  "validator",
  "executor",
  "handler",
  "hook",
  "validation",
  "execution",
  "accountHook",
] as const;

const manifestParameters = parseAbiParameters([
  "Manifest manifest",
  "struct Manifest { Route[] executionFunctions; Hook[] executionHooks; bytes4[] interfaceIds; }",
  "struct Route { bytes4 executionSelector; bool skipRuntimeValidation; bool allowGlobalValidation; }",
  "struct Hook { bytes4 executionSelector; uint32 entityId; bool isPreHook; bool isPostHook; }",
]);

export type ExtensionKind = (typeof extensionKinds)[number];

/** One version of an extension. It fits `encodeInstallExtension` and `encodeUninstallExtension`. */
export type ExtensionListing = ExtensionLabel & {
  id: Hex;
  registry: Address;
  /** The vendor's own words. Nothing checks them. */
  description: string;
  module: Address;
  kind: ExtensionKind;
  entityId: number;
  flags: number;
  selectors: readonly Hex[];
  /** For the kind "execution". */
  manifest: DecodeAbiParametersReturnType<typeof manifestParameters>[0] | undefined;
};

type StoredListing = ContractFunctionReturnType<typeof extensionRegistryAbi, "view", "getListing">;

export function toListing(registry: Address, { id, label, description, extension }: StoredListing): ExtensionListing {
  const kind = extensionKinds[extension.kind];
  if (!kind) throw new InvalidArgumentError("registry", `lists ${id} with the unknown kind ${extension.kind}.`);
  const { major, minor, patch } = label.version;
  const manifest = kind === "execution" ? decodeAbiParameters(manifestParameters, extension.manifest)[0] : undefined;
  return { id, registry, ...label, version: `${major}.${minor}.${patch}`, description, ...extension, kind, manifest };
}
