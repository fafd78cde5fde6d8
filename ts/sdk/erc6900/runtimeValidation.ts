import { concat, encodeFunctionData, type Hex } from "viem";
import { mortiseAccountAbi as abi } from "../../bindings/abis.js";
import { type ModuleEntity, packModuleEntity } from "../configuration/moduleEntity.js";
import { assertBytes } from "../errors/assertions.js";
import { encodeSegments, type HookData } from "./segments.js";

export type EncodeExecuteWithRuntimeValidationParameters = {
  validation: ModuleEntity;
  /** A call to the account, such as the result of `encodeCalls`. */
  data: Hex;
  /** Reaches the module's `validateRuntime`. */
  authorization?: Hex | undefined;
  hookData?: HookData | undefined;
};

// Mortise applies whichever of the validation's rights fits, whatever this byte says.
const asGlobal = "0x01";

/** Calldata for a plain transaction to the account, with no bundler. */
export function encodeExecuteWithRuntimeValidation(parameters: EncodeExecuteWithRuntimeValidationParameters): Hex {
  const { validation, data, authorization = "0x", hookData = [] } = parameters;
  assertBytes("data", data);
  assertBytes("authorization", authorization);
  return encodeFunctionData({
    abi,
    functionName: "executeWithRuntimeValidation",
    args: [data, concat([packModuleEntity(validation), asGlobal, encodeSegments(hookData, authorization)])],
  });
}
