export {
  type AllowedTarget,
  type ToAllowlistHooksParameters,
  type TokenLimit,
  toAllowlistHooks,
} from "./toAllowlistHooks.js";
export { type ToNativeTokenLimitHooksParameters, toNativeTokenLimitHooks } from "./toNativeTokenLimitHooks.js";
export { type ToPaymasterGuardHooksParameters, toPaymasterGuardHooks } from "./toPaymasterGuardHooks.js";
export { type ToTimeRangeHooksParameters, toTimeRangeHooks } from "./toTimeRangeHooks.js";
