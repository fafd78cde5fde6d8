export { createMortiseProvider, type MortiseProviderConfig } from "./createMortiseProvider.js";
export { ProviderRpcError } from "./errors.js";
export type { WalletProvider } from "./toProvider.js";
