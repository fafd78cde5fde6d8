export {
  toApproveRecurringRequestCall,
  toApproveRequestCall,
  toCancelAllRequestsCall,
  toCancelRequestCall,
  toCollectRequestCall,
  toExecRecurringRequestCall,
  toExecRequestCall,
  toNewRecurringRequestCall,
  toNewRequestCall,
  toPrepayRequestGasCall,
  toRejectRequestCall,
  toSetOpenCollectionCall,
  toSetRecurringRequestSessionCall,
  toSetRequestGasTermsCall,
  toSetRequestSessionCall,
} from "./calls.js";
export {
  checkPaymentRequestCall,
  PaymentRequestError,
  type PaymentRequestErrorCode,
  toPaymentRequestError,
} from "./errors.js";
export { type PaymentRequestReference, toRequestModule } from "./module.js";
export {
  getCreatedRequests,
  getNextRequestId,
  getPaymentRequest,
  getRequestsByPayee,
  getRequestsByPayer,
  listStandingPayments,
  type PaymentRequestPage,
} from "./reads.js";
export type { PaymentRequest, PaymentRequestStatus } from "./request.js";
export type { OneTimePaymentTerms, RecurringPaymentTerms } from "./terms.js";
export { type ToPayeeAccountParameters, toPayeeAccount } from "./toPayeeAccount.js";
