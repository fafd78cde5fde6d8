export {
  toBurnOracleProviderCall,
  toOfferOracleDataCall,
  toOracleDepositCall,
  toOracleWithdrawCall,
  toSetOracleFeeCall,
} from "./calls.js";
export { OracleError, type OracleErrorCode, toOracleError } from "./errors.js";
export {
  getFeedPrice,
  getFeedTimestamp,
  type PriceSource,
  type ToUpdatePriceCallParameters,
  toUpdatePriceCall,
} from "./priceFeed.js";
export { decodePriceValue, encodePriceValue, type PriceValue } from "./priceValue.js";
export { listOracleMarkets, type OracleMarket, previewOraclePrice, requestSignedOracleData } from "./provider.js";
export {
  type DataRequirement,
  type GetDataDependentCallsParameters,
  getDataDependentCalls,
  getDataRequirements,
} from "./requirements.js";
export {
  hashOracleData,
  hashOracleFee,
  type SignedOracleData,
  type SignedOracleFee,
  type SignOracleDataParameters,
  type SignOracleFeeParameters,
  type SignOraclePriceParameters,
  signOracleData,
  signOracleFee,
  signOraclePrice,
  verifyOracleData,
} from "./signatures.js";
export { getOracleDataTimestamp, getOracleDeposit, getOracleFee, getOracleProvider } from "./state.js";
