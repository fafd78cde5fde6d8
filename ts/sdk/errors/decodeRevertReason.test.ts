import { type AbiParameter, decodeErrorResult, encodeErrorResult, padHex } from "viem";
import { expect, test } from "vitest";
import { mortiseErrorsAbi } from "../../bindings/abis.js";
import { decodeRevertReason } from "./decodeRevertReason.js";

function sampleOf(parameter: AbiParameter): unknown {
  const { type } = parameter;
  if (type.endsWith("[]")) return [sampleOf({ ...parameter, type: type.slice(0, -2) })];
  if ("components" in parameter) return parameter.components.map(sampleOf);
  if (type.startsWith("bytes")) return padHex("0x01", { size: Number(type.slice(5) || 3) });
  return { address: padHex("0x01", { size: 20 }), bool: true, string: "text" }[type] ?? 1;
}

test("the short list of signatures decodes every error as the full ABI does", () => {
  expect(mortiseErrorsAbi.length).toBeGreaterThan(300);
  for (const error of mortiseErrorsAbi) {
    const data = encodeErrorResult({ abi: [error], args: error.inputs.map(sampleOf) });
    const { errorName: name, args = [] } = decodeErrorResult({ abi: [error], data });
    const reason = decodeRevertReason(data);
    expect([reason?.name, reason?.args]).toEqual([name, args]);
  }
});
