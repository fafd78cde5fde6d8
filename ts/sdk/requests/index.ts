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
  checkRequestCall,
  PaymentRequestError,
  type PaymentRequestErrorCode,
  toPaymentRequestError,
} from "./errors.js";
export type { RequestReference } from "./module.js";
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
export type { OneTimeTerms, RecurringTerms } from "./terms.js";
export { type ToPayeeAccountParameters, toPayeeAccount } from "./toPayeeAccount.js";
