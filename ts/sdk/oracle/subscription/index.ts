export { expandBlsSignature, generateBlsPrivateKey, getBlsPublicKey, signBlsMessage, verifyBlsMessage } from "./bls.js";
export {
  getCreatedOracleSubscriptionIds,
  prepareSubscriptionOracle,
  toBuyOracleSubscriptionCall,
  toCheckPriceInputCall,
  toEnrolOracleSubscriptionKeyCall,
  toPriceInput,
  toRenewOracleSubscriptionCall,
  toSetSubscriptionOracleKeyCall,
  toSetSubscriptionOracleTermsCall,
  toWithdrawSubscriptionOracleFeesCall,
} from "./calls.js";
export {
  checkSubscriptionOracleCall,
  SubscriptionOracleError,
  type SubscriptionOracleErrorCode,
  toSubscriptionOracleError,
} from "./errors.js";
export {
  formatPriceMessage,
  type MarketPrice,
  parsePriceMessage,
  type SignedPriceMessage,
  signPriceMessage,
} from "./priceMessage.js";
export { type PriceReply, parsePriceReply, toPriceReply } from "./reply.js";
export {
  checkPriceRequest,
  type PriceRequest,
  parsePriceRequestPath,
  signPriceRequest,
  toPriceRequestPath,
  verifyPriceRequest,
} from "./request.js";
export {
  getOracleSubscription,
  getSubscriptionOracle,
  isPriceNonceUsed,
  type OracleSubscription,
  type OracleSubscriptionTerms,
  type SubscriptionOracleState,
} from "./state.js";
