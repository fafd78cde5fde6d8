import {
  type Client,
  decodeErrorResult,
  encodeFunctionData,
  formatTransactionRequest,
  type Hex,
  type Transport,
} from "viem";
import { entryPoint07Abi, toPackedUserOperation } from "viem/account-abstraction";
import { getPaddedFactory, type OperationToCheck } from "./operation.js";
import { type TracerResult, tracer } from "./tracer.js";
import type { ValidationTrace } from "./types.js";

type TraceCallSchema = [
  { Method: "debug_traceCall"; Parameters: [object, "latest", { tracer: string }]; ReturnType: TracerResult },
];

const bundler = "0x000000000000000000000000000000000000dEaD";

/** Traces `handleOps` up to the end of validation. It throws unless the EntryPoint accepted the operation. */
export async function traceValidation({
  client,
  entryPoint,
  userOperation,
}: OperationToCheck): Promise<ValidationTrace> {
  const packed = toPackedUserOperation({ ...userOperation, factory: getPaddedFactory(userOperation) });
  const transaction = formatTransactionRequest({
    from: bundler,
    to: entryPoint,
    data: encodeFunctionData({ abi: entryPoint07Abi, functionName: "handleOps", args: [[packed], bundler] }),
    authorizationList: userOperation.authorization && [userOperation.authorization],
  });
  const result = await (client as Client<Transport, undefined, undefined, TraceCallSchema>).request({
    method: "debug_traceCall",
    params: [transaction, "latest", { tracer }],
  });

  if (result.tracerError) throw new Error(`The tracer failed: ${result.tracerError}.`);
  if (!result.validationEnded && result.output !== "0x") {
    throw new Error(`Validation failed: ${describeRevert(result.output)}.`);
  }
  if (!result.entities.includes("account")) {
    throw new Error(`Nothing was traced: ${entryPoint} did not ask the account to validate.`);
  }
  if (!result.validationEnded) throw new Error("Validation failed without a reason.");
  return result;
}

function describeRevert(data: Hex): string {
  try {
    const { errorName, args } = decodeErrorResult({ abi: entryPoint07Abi, data });
    return `${errorName}(${args.join(", ")})`;
  } catch {
    return data;
  }
}
