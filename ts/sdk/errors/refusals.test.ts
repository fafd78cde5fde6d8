import {
  createClient,
  custom,
  encodeErrorResult,
  type Hex,
  maxUint48,
  RpcRequestError,
  toFunctionSelector,
} from "viem";
import { entryPoint07Abi } from "viem/account-abstraction";
import { describe, expect, test } from "vitest";
import { dcaExtensionAbi } from "../../bindings/abis.js";
import { addresses } from "../../bindings/addresses.js";
import * as sdk from "../index.js";

const account = addresses.dca;
const notInstalled = encodeErrorResult({ abi: dcaExtensionAbi, errorName: "ExecutorNotInstalled", args: [account] });
const rpcError = (error: { code: number; message: string; data?: Hex }) =>
  new RpcRequestError({ body: {}, url: "http://127.0.0.1", error });
const revert = (data: Hex) => rpcError({ code: 3, message: "execution reverted", data });

describe.each([sdk.toStrategyError, sdk.toPaymentRequestError, sdk.toDcaError])("$name", (toError) => {
  test("finds the reason in a call, in the EntryPoint's wrapper and in a bundler's message", () => {
    const args = [0n, "AA23 reverted", notInstalled] as const;
    for (const error of [
      revert(notInstalled),
      revert(encodeErrorResult({ abi: entryPoint07Abi, errorName: "FailedOpWithRevert", args })),
      rpcError({ code: -32521, message: `UserOperation reverted during simulation with reason: ${notInstalled}` }),
    ]) {
      expect(toError(error)?.shortMessage).toContain(`${account} has not installed`);
      expect(toError(sdk.toMortiseError(error))?.shortMessage).toContain(`${account} has not installed`);
    }
  });

  test("says that a Safe hides the reason", () => {
    const error = revert(toFunctionSelector("ExecutionFailed()"));
    for (const caught of [error, sdk.toMortiseError(error)]) {
      expect(toError(caught)?.shortMessage).toContain("does not pass on its reason");
    }
  });

  test("returns its own error as it is, and nothing for one without a revert", () => {
    const explained = toError(revert(notInstalled));
    expect(toError(new Error("Outer", { cause: explained }))).toBe(explained);
    expect(toError(new Error("Offline"))).toBeUndefined();
  });
});

test("a time that no date holds is still reported", () => {
  const data = encodeErrorResult({ abi: dcaExtensionAbi, errorName: "PlanNotDue", args: [1n, maxUint48] });
  expect(sdk.toDcaError(revert(data))?.shortMessage).toContain(`from Unix time ${maxUint48}.`);
});

describe.each([
  [sdk.checkPaymentRequestCall, "REQUEST_REFUSED"],
  [sdk.checkDcaCall, "DCA_REFUSED"],
  [sdk.checkSubscriptionOracleCall, "SUBSCRIPTION_ORACLE_REFUSED"],
  [sdk.checkSocialRecoveryCall, "RECOVERY_REFUSED"],
])("%o", (check, code) => {
  /** Against a node that answers every call with `error`. */
  function failWith(error: Error) {
    const request = async ({ method }) => (method === "eth_getCode" ? "0x00" : Promise.reject(error));
    const client = createClient({ transport: custom({ request }, { retryCount: 0 }) });
    return check(client, { to: account, data: "0x", from: account }).catch((thrown) => thrown);
  }

  test("tells a revert without a reason from a failure of the node", async () => {
    expect(await failWith(revert("0x"))).toMatchObject({
      code,
      shortMessage: expect.stringContaining("without a reason"),
    });
    const failure = await failWith(rpcError({ code: -32005, message: "rate limited" }));
    expect(failure).not.toBeInstanceOf(sdk.MortiseError);
    expect(failure.message).toContain("rate limited");
  });
});
