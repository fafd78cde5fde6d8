export { StrategyError, type StrategyErrorCode, toStrategyError } from "./errors.js";
export { toCancelAllStrategiesCall, toCancelStrategyCall, toExecuteStrategyCall } from "./execution.js";
export { getStrategyStatus, type StrategyStatus } from "./getStrategyStatus.js";
export {
  type AttestStrategyParameters,
  getStrategyFees,
  getStrategyListing,
  type StrategyListing,
  toAttestStrategyCall,
  toClaimStrategyFeesCall,
  toListStrategyCall,
  toSetStrategyFeeCall,
} from "./listings.js";
export { packStrategyNonce, type StrategyNonce, unpackStrategyNonce } from "./nonce.js";
export {
  getStrategySettings,
  type StrategyFeeLimits,
  type StrategySettings,
  type StrategyTrust,
  toEnableStrategiesCalls,
  toSetStrategyFeeLimitsCall,
  toStrategyModule,
} from "./settings.js";
export {
  getStrategyTypedData,
  type SignedStrategy,
  type SignStrategyParameters,
  signStrategy,
} from "./signStrategy.js";
export type { Strategy, StrategyOperation } from "./strategy.js";
export { type StopLossParameters, toStopLoss } from "./toStopLoss.js";
