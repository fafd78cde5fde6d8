export {
  type RunDcaPlanParameters,
  toCancelDcaPlanCall,
  toCreateDcaPlanCall,
  toPauseDcaPlanCall,
  toResumeDcaPlanCall,
  toRunDcaPlanCall,
  toRunDcaPlanCalls,
} from "./calls.js";
export { checkDcaCall, DcaError, type DcaErrorCode, toDcaError } from "./errors.js";
export { toDcaModule } from "./module.js";
export { type DcaPlan, getCreatedDcaPlans, getDcaMinimumOut, getDcaPlan, listDcaPlans } from "./plans.js";
export type { DcaPlanStatus } from "./status.js";
export type { DcaOracle, DcaTerms } from "./terms.js";
