import { type Client, type Hex, hexToBigInt, size, slice } from "viem";
import type { SmartAccount, UserOperation } from "viem/account-abstraction";
import { getChainId } from "viem/actions";
import { type Call, decodeCalls, encodeCalls, executeUserOpSelector } from "../account/calls.js";
import { getContracts } from "../account/contracts.js";
import { frameCallData, frameSignature } from "../account/framing.js";
import { getAccountReader } from "../account/getAccountReader.js";
import { getValidationState } from "../account/getValidationState.js";
import { readNonce } from "../account/nonce.js";
import { assertSender, toOperationToSign } from "../account/operation.js";
import { appendDeferredInstall } from "../deferred/deferredInstall.js";
import { assertUint } from "../errors/assertions.js";
import { CannotSignError, InvalidArgumentError } from "../errors/base.js";
import { toCompactEcdsa } from "../signers/ecdsa.js";
import { type Owner, toKey } from "../signers/key.js";
import { assertAuthorizationIsFresh, assertGasWithin, assertPaymaster, assertUsable } from "./checkOperation.js";
import { encodeSessionSignature } from "./encodeSessionSignature.js";
import { SessionError } from "./errors.js";
import { findModule } from "./findModule.js";
import { getSessionState, sessionValidator } from "./getSessionState.js";
import { selectorOf } from "./matchCall.js";
import { ofType } from "./permissions.js";
import { planCalls } from "./planCalls.js";
import { compileSession, type Session, toGrantInstall } from "./session.js";
import { toSessionOrigin } from "./toSessionOrigin.js";

export type ToSessionAccountParameters = {
  /** Reads the chain. */
  client: Client;
  session: Session;
  /** The session's key. A bare address can prepare operations, but not sign them. */
  key: Owner;
};

export type SessionAccount = SmartAccount & { session: Session };

const laneCount = 2n ** 31n;

/**
 * Creates a viem smart account that acts on the session's account, within the grant.
 *
 * @example
 * const account = await toSessionAccount({ client, session, key: privateKeyToAccount(sessionKey) });
 * await bundlerClient.sendUserOperation({ account, calls });
 */
export async function toSessionAccount(parameters: ToSessionAccountParameters): Promise<SessionAccount> {
  const { client, session } = parameters;
  const compiled = compileSession(session);
  const key = await toKey(parameters.key, "key");
  const chainId = client.chain?.id ?? (await getChainId(client));
  if (chainId !== session.chainId) {
    throw new InvalidArgumentError("session", `is for chain ${session.chainId}, but the client is on ${chainId}.`);
  }
  const contracts = getContracts(session.entryPointVersion);
  const origin = toSessionOrigin(client, session);
  const { address } = origin;
  const grant = { ...toGrantInstall(session), signature: session.signature };
  const grantSuffix = appendDeferredInstall("0x", grant).slice(2).toLowerCase();
  const nonceKey = hexToBigInt(sessionValidator.address) << 32n;
  const isRoot = ofType(compiled.permissions, "root").length > 0;
  const accountFunctions = ofType(compiled.permissions, "account-functions").flatMap(({ data }) => data.functions);

  /** Throws unless the session can make these calls now. */
  async function check(calls: readonly Call[]) {
    const state = await getSessionState(client, session);
    assertUsable(session, state);
    if (state.key !== key.address) {
      throw new InvalidArgumentError("key", `is ${key.address}, but the session's key is ${state.key}.`);
    }
    const plan = planCalls(compiled, calls, state.allowances);
    const targets = isRoot || plan.isAccountFunction ? [] : calls.map(({ to }) => to);
    const [validation, module] = await Promise.all([
      getValidationState(client, { account: origin, signer: { nonceKey }, deferredInstall: grant }),
      getAccountReader(origin).then(({ reader }) => findModule(client, reader, targets)),
    ]);
    if (module) {
      throw new SessionError(`A session may not call the account's module ${module}.`, {
        code: "SESSION_CALL_NOT_ALLOWED",
      });
    }
    const pendingInstall = state.status === "pending" ? grant : undefined;
    return { state, plan, framing: { ...validation, ...(pendingInstall && { pendingInstall }) } };
  }

  const carriesGrant = (callData: Hex) => callData.toLowerCase().endsWith(grantSuffix);

  function readCalls(callData: Hex): readonly Call[] {
    const bare = carriesGrant(callData) ? (callData.slice(0, -grantSuffix.length) as Hex) : callData;
    const data = bare.startsWith(executeUserOpSelector) && size(bare) > 4 ? slice(bare, 4) : bare;
    return accountFunctions.includes(selectorOf(data)) ? [{ to: address, data }] : decodeCalls(data, address);
  }

  async function toSignature(operation: Partial<UserOperation>, method: "sign" | "stub"): Promise<Hex> {
    const { callData = "0x" } = operation;
    // A co-owner's calldata need not be a list of calls.
    const calls = isRoot ? [] : readCalls(callData);
    const { state, framing } = await check(calls);
    if (framing.pendingInstall && !carriesGrant(callData)) {
      throw new InvalidArgumentError(
        "callData",
        "must end with the grant in a session's first operation. Pass `calls`, and no `dataSuffix`.",
      );
    }
    assertAuthorizationIsFresh(session, operation);
    if (method === "sign") {
      assertPaymaster(session, operation);
      assertGasWithin(state, operation);
      // Only now, since whoever sees the real authorization can apply it.
      if (operation.authorization) Object.assign(operation.authorization, session.authorization);
    }
    const { hash } = toOperationToSign(operation, { chainId, contracts, sender: address });
    const { signature, isEcdsa } = await key[method]({ type: "message", message: { raw: hash } });
    const keySignature = isEcdsa ? toCompactEcdsa(signature) : signature;
    return frameSignature(encodeSessionSignature(compiled, { calls, time: state.time, keySignature }), framing);
  }

  const account = {
    ...origin,
    type: "smart",
    session,
    client,
    entryPoint: contracts.entryPoint,
    getAddress: async () => address,
    decodeCalls: async (callData: Hex) => readCalls(callData),

    async encodeCalls(calls: readonly Call[]) {
      const execution = encodeCalls(calls);
      const { plan, framing } = await check(calls);
      return frameCallData(plan.isAccountFunction ? (calls[0]?.data ?? execution) : execution, framing);
    },

    /** Lanes count from one that comes from the id, so that sessions do not queue behind each other. */
    async getNonce({ key: offset = 0n }: { key?: bigint | undefined } = {}) {
      assertUint("key", offset, 31);
      // The account finds a lane in the upper half with one storage read less.
      const lane = laneCount + ((hexToBigInt(session.id) + offset) % laneCount);
      return readNonce(client, contracts.entryPoint.address, address, nonceKey | lane);
    },

    getStubSignature: (operation: Partial<UserOperation> = {}) => toSignature(operation, "stub"),

    async signUserOperation(operation: Partial<UserOperation>) {
      assertSender(operation, address);
      return toSignature(operation, "sign");
    },

    sign: refuseMessage,
    signMessage: refuseMessage,
    signTypedData: refuseMessage,
  };
  return account as unknown as SessionAccount;
}

async function refuseMessage(): Promise<never> {
  throw new CannotSignError("A session signs no messages: one could be a permit that no limit would see.");
}
