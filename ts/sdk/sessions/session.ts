import {
  type Address,
  encodeAbiParameters,
  type Hash,
  type Hex,
  parseAbiParameters,
  type TypedDataDefinition,
} from "viem";
import { addresses } from "../../bindings/addresses.js";
import type { MortiseEntryPointVersion } from "../account/contracts.js";
import { type DeferredInstall, toTypedData } from "../deferred/deferredInstall.js";
import { packValidationInstall } from "../erc6900/validations.js";
import { InvalidArgumentError } from "../errors/base.js";
import { type CompiledSession, compilePermissions, type SessionPolicy } from "./compilePermissions.js";
import type { ParsedPermission } from "./permissions.js";

/** What a grant's signature covers, and what the account's first operation may need. */
export type UnsignedSession = SessionPolicy<ParsedPermission> & {
  id: Hash;
  account: Address;
  chainId: number;
  entryPointVersion: MortiseEntryPointVersion;
  /** The key that was granted. The account can hand the session to another. */
  key: Address;
  /** Revoking all sessions starts a new epoch. */
  epoch: number;
  /** The account's deferred-install nonce for the validator. */
  nonce: number;
  /** Present if the account was not deployed. */
  factory?: Address | undefined;
  factoryData?: Hex | undefined;
};

export type SessionAuthorization = {
  address: Address;
  chainId: number;
  nonce: number;
  r: Hex;
  s: Hex;
  yParity: number;
};

/** It survives `JSON.stringify`, and holds no private key. */
export type Session = UnsignedSession & {
  signature: Hex;
  /** Present if the account was an EOA that had yet to delegate. */
  authorization?: SessionAuthorization | undefined;
};

type GrantFields = SessionPolicy & Pick<UnsignedSession, "account" | "chainId" | "key" | "epoch" | "nonce">;

/** A grant is a deferred install of the validator. On another vendor's account its `nonce` is zero. */
export function toGrantInstall(session: GrantFields): Omit<DeferredInstall, "signature"> {
  const { account, chainId, key, epoch, nonce, expirySec } = session;
  const { policyHash } = compilePermissions(session);
  const initData = encodeAbiParameters(parseAbiParameters("bytes32, address, uint256"), [
    policyHash,
    key,
    BigInt(epoch),
  ]);
  const install = packValidationInstall({ address: addresses.sessionKeyValidator, isGlobal: true, initData });
  return { ...install, account, chainId, nonce, deadline: expirySec };
}

/** What a root signs to grant the session. */
export function toGrantTypedData(session: GrantFields): TypedDataDefinition {
  return toTypedData(toGrantInstall(session));
}

/** Compiles a session that came from storage or from someone else. */
export function compileSession(session: UnsignedSession): CompiledSession {
  if (typeof session?.id !== "string") {
    throw new InvalidArgumentError("session", "must be the result of `grantPermissions`, parsed if it was JSON.");
  }
  const compiled = compilePermissions(session);
  if (compiled.id !== session.id) {
    throw new InvalidArgumentError("session", "was changed after it was granted: its terms do not give its id.");
  }
  return compiled;
}
