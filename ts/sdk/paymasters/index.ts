export {
  getOperationDelegate,
  getPaymasterTypedData,
  type OperationToApprove,
  type PaymasterApproval,
} from "./approval.js";
export {
  type PaymasterKind,
  preparePaymaster,
  preparePaymasterDeposit,
  toClaimPaymasterRefundCall,
  toSetPaymasterSignerCall,
  toStakePaymasterCall,
  toUnlockPaymasterStakeCall,
  toWithdrawPaymasterDepositCall,
  toWithdrawPaymasterEarningsCall,
  toWithdrawPaymasterStakeCall,
} from "./calls.js";
export {
  getMaxOperationCost,
  getMaxTokenCharge,
  getMinPostOpGasLimit,
  getSponsorshipGasLimit,
  type OperationGas,
} from "./charge.js";
export { decodePaymasterData, type PaymasterData, type TokenPayment } from "./data.js";
export { PaymasterError, type PaymasterErrorCode, toPaymasterError } from "./errors.js";
export { getPaymasterStubFields, type PaymasterFields, signPaymasterFields } from "./fields.js";
export { getPaymasterPermitTypedData, type PaymasterPermit } from "./permit.js";
export {
  getPaymaster,
  getPaymasterEarnings,
  getPaymasterRefund,
  getTokenCharge,
  isPaymasterSigner,
  type PaymasterState,
} from "./state.js";
export { type ToLocalPaymasterParameters, toLocalPaymaster } from "./toLocalPaymaster.js";
