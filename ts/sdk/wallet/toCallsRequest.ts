import { encodeCalls } from "../account/calls.js";
import { assertAmount, assertBytes, assertNonZeroAddress, assertUint } from "../errors/assertions.js";
import { InvalidArgumentError } from "../errors/base.js";
import { resolveAccount, type WalletContext } from "./context.js";
import { isSameHex } from "./replies.js";
import type { CallsRequest, PaymasterService, PrepareCallsParameters, WalletCapabilities } from "./types.js";

/** Checks the caller's parameters, so that no fault of theirs is later laid at the server's door. */
export function toCallsRequest(context: WalletContext, parameters: PrepareCallsParameters): CallsRequest {
  const { calls, capabilities = {}, parallel, callId, maxCost = context.maxCost } = parameters;
  if (!Array.isArray(calls)) throw new InvalidArgumentError("calls", "must be an array.");
  encodeCalls(calls);
  if (callId !== undefined) assertBytes("callId", callId);
  if (maxCost !== undefined) assertUint("maxCost", maxCost, 256);
  const { permissions, nonceOverride, experimental_dataSuffix: suffix } = capabilities;
  if (suffix) assertBytes("experimental_dataSuffix.value", suffix.value);
  if (nonceOverride) assertUint("nonceOverride.nonceKey", nonceOverride.nonceKey, 31);
  if (nonceOverride && parallel) throw new InvalidArgumentError("parallel", "cannot be combined with `nonceOverride`.");

  if (permissions && context.key.passkey)
    throw new InvalidArgumentError("permissions", "needs the session's key as `signer`, not a passkey.");
  const session = permissions?.session;
  const account = resolveAccount(context, parameters.account ?? session?.account);
  if (permissions && !(session?.chainId === context.chainId && isSameHex(session.account, account))) {
    throw new InvalidArgumentError("permissions", "must be what `grantPermissions` gave for this account and chain.");
  }
  return {
    account,
    // A `Call` may have other fields, and `encodeCalls` has seen only these.
    calls: calls.map(({ to, value, data }) => ({ to, value, data })),
    capabilities: {
      ...capabilities,
      paymasterService: toPaymasterService(context, capabilities.paymasterService),
      nonceOverride: parallel ? { nonceKey: randomLane() } : nonceOverride,
    },
    maxCost,
    ...(callId && { callId }),
  };
}

/** The capabilities as the server takes them. */
export function toWireCapabilities({ paymasterService, permissions, ...others }: WalletCapabilities) {
  return {
    ...others,
    paymasterService: paymasterService || undefined,
    permissions: permissions && { context: permissions.context },
  };
}

function toPaymasterService(context: WalletContext, service: PaymasterService | false | undefined) {
  if (service === false || (!service && context.policyId === undefined)) return undefined;
  const { policyIds, policyId = policyIds ? undefined : context.policyId, erc20 } = service ?? {};
  if (policyId === undefined && !policyIds) {
    throw new InvalidArgumentError("paymasterService", "needs a `policyId`, here or on the client.");
  }
  if (erc20) {
    assertNonZeroAddress("erc20.tokenAddress", erc20.tokenAddress);
    assertAmount("erc20.maxTokenAmount", erc20.maxTokenAmount, 256);
    if (erc20.preOpSettings && !context.tokenPaymaster) {
      throw new InvalidArgumentError("tokenPaymaster", "must be set on the client: a permit lets it spend the token.");
    }
  }
  return { ...service, policyId };
}

/** Random, so that tabs and devices need not agree on lanes. Never 0, the default lane. */
function randomLane(): bigint {
  const [random = 0] = crypto.getRandomValues(new Uint32Array(1));
  return BigInt(1 + (random % (2 ** 31 - 1)));
}
