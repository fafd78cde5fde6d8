export {
  type EncodeInstallExtensionParameters,
  type EncodeSetRegistryParameters,
  type EncodeUninstallExtensionParameters,
  type ExtensionReference,
  encodeInstallExtension,
  encodeSetRegistry,
  encodeUninstallExtension,
} from "./encoders.js";
export { type ExtensionLabel, getExtensionId } from "./getExtensionId.js";
export {
  type GetInstalledExtensionsReturnType,
  getInstalledExtensions,
  type InstalledExtension,
} from "./getInstalledExtensions.js";
export { type ExtensionKind, type ExtensionListing, extensionKinds } from "./listing.js";
export { type SearchExtensionsParameters, searchExtensions } from "./searchExtensions.js";
