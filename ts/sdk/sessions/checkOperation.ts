import { isAddressEqual, zeroAddress } from "viem";
import type { UserOperation } from "viem/account-abstraction";
import { AuthorizationRequiredError } from "../errors/base.js";
import { SessionError } from "./errors.js";
import type { SessionState } from "./getSessionState.js";
import { assertWithin } from "./planCalls.js";
import type { Session } from "./session.js";

type Operation = Partial<UserOperation>;

export function assertUsable({ id, expirySec }: Session, { status }: SessionState): void {
  if (status === "revoked") throw new SessionError(`Session ${id} was revoked.`, { code: "SESSION_REVOKED", left: 0n });
  if (status !== "expired") return;
  const expiry = new Date(expirySec * 1000).toISOString();
  throw new SessionError(`Session ${id} expired at ${expiry}.`, { code: "SESSION_EXPIRED", left: 0n });
}

export function assertPaymaster({ paymaster = zeroAddress }: Session, operation: Operation): void {
  if (paymaster === zeroAddress || isAddressEqual(operation.paymaster ?? zeroAddress, paymaster)) return;
  throw new SessionError(`The session's operations must use the paymaster ${paymaster}.`, {
    code: "SESSION_CALL_NOT_ALLOWED",
  });
}

/** Gas counts at the most that the operation can cost, whoever pays. */
export function assertGasWithin({ allowances }: SessionState, operation: Operation): void {
  const { callGasLimit, verificationGasLimit, preVerificationGas, paymaster, maxFeePerGas = 0n } = operation;
  const paymasterLimits = paymaster ? [operation.paymasterVerificationGasLimit, operation.paymasterPostOpGasLimit] : [];
  const limits = [callGasLimit, verificationGasLimit, preVerificationGas, ...paymasterLimits];
  const cost = limits.reduce<bigint>((sum, limit = 0n) => sum + limit, 0n) * maxFeePerGas;
  for (const allowance of allowances) if (allowance.rule === "gas-limit") assertWithin(allowance, cost);
}

/** viem gives an undelegated EOA's operation a placeholder authorization, with the EOA's present nonce. */
export function assertAuthorizationIsFresh({ account, authorization }: Session, operation: Operation): void {
  if (!authorization || !operation.authorization || operation.authorization.nonce === authorization.nonce) return;
  throw new AuthorizationRequiredError({
    address: account,
    because: "the session's is void, since the EOA's nonce has changed since the grant",
  });
}
