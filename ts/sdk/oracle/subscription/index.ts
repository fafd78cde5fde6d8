export { expandBlsSignature, generateBlsPrivateKey, getBlsPublicKey, signBlsMessage, verifyBlsMessage } from "./bls.js";
export {
  getOracleSubscriptionIds,
  prepareSubscriptionOracle,
  toCheckPriceInputCall,
  toOracleEnrolKeyCall,
  toOracleRenewCall,
  toOracleSubscribeCall,
  toPriceInput,
  toSetOracleKeyCall,
  toSetOracleTermsCall,
  toWithdrawSubscriptionFeesCall,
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
  type SubscriptionOracleState,
  type SubscriptionTerms,
} from "./state.js";
