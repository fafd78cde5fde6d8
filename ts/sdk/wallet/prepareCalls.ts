import { type Address, type Hex, hexToNumber, numberToHex } from "viem";
import { hashSignable } from "../signers/signable.js";
import { checkOperation, toOperationSignable } from "./checkOperation.js";
import type { WalletContext } from "./context.js";
import { CallsError } from "./errors.js";
import { allContracts } from "./factory.js";
import { parseOperation, type WireOperation } from "./parseOperation.js";
import { ensure, ensureChain, hashSignatureRequest, readReply, type SignatureRequest } from "./replies.js";
import { toSignerCapability, toWireSignature } from "./signer.js";
import { type PermitItem, signPermit } from "./signPermit.js";
import { readStatus } from "./status.js";
import { toWireCapabilities } from "./toCallsRequest.js";
import type { CallsRequest, PreparedCalls } from "./types.js";

type OperationItem = {
  type: "user-operation-v070";
  chainId: Hex;
  data: WireOperation;
  signatureRequest: SignatureRequest;
};
type AuthorizationItem = { type: "authorization"; chainId: Hex; data: { address: Address; nonce: Hex } };
type Item = OperationItem | PermitItem | { type: "array"; data: [AuthorizationItem, OperationItem] };
type Reply = Item & { replaces?: Hex };

/** Has the server prepare the request, and checks its work. */
export async function prepareCalls(context: WalletContext, request: CallsRequest): Promise<PreparedCalls> {
  const reply = await askForOperation(context, request);
  const { authorization, userOperation, digest } = readReply(() => parseReply(context, reply));

  const { replaces } = request;
  if (replaces && userOperation.nonce > replaces.nonce) throw new CallsError("CALLS_NOT_PENDING", replaces.id);
  if (reply.replaces && reply.replaces !== replaces?.id) await assertReplaceable(context, reply.replaces, replaces?.id);

  return readReply(() => {
    const proposal = { request, userOperation, authorization };
    // The reply does not name its EntryPoint. The digest tells, and either one is of the checked operation.
    const match = allContracts
      .map((contracts) => toOperationSignable(context, proposal, contracts))
      .find(({ signable }) => hashSignable(signable) === digest);
    ensure(match, "digest", "asks for a signature of something other than its operation");
    return { ...proposal, hash: match.hash, feePayment: checkOperation(context, proposal, match.contracts) };
  });
}

/** Throws if the operation would displace calls that someone still waits for, other than the `intended` ones. */
async function assertReplaceable({ request }: WalletContext, id: Hex, intended: Hex | undefined): Promise<void> {
  const { status, calls } = await readStatus(request, id);
  // Expired calls may linger at a bundler, which is why the server outbids them.
  if (status.error?.code === "EXPIRED") return;
  // An earlier `cancel` or `speedUp` of the intended calls stands in their place.
  if (intended && calls !== undefined && (calls === "" || calls === (await readStatus(request, intended)).calls))
    return;
  throw new CallsError("CALLS_PENDING", id);
}

async function askForOperation(context: WalletContext, request: CallsRequest): Promise<Reply> {
  const reply = await context.request<Reply>("wallet_prepareCalls", {
    from: request.account,
    chainId: numberToHex(context.chainId),
    calls: request.calls,
    capabilities: {
      ...toWireCapabilities(request.capabilities),
      ...toSignerCapability(context.key),
      stakedFactory: context.stakedFactory && { address: context.stakedFactory },
    },
  });
  if (reply?.type !== "paymaster-permit") return reply;
  const paymasterPermitSignature = toWireSignature(await signPermit(context, request, reply));
  // Whatever the server has modified, its next reply is held against the caller's own request.
  return context.request("wallet_prepareCalls", { ...reply.modifiedRequest, paymasterPermitSignature });
}

function parseReply({ chainId }: WalletContext, reply: Reply) {
  const [delegation, operation] = reply.type === "array" ? reply.data : [undefined, reply];
  ensure(operation.type === "user-operation-v070", "format", "holds no user operation");
  ensureChain(operation.chainId, chainId);
  return {
    userOperation: parseOperation(operation.data),
    digest: hashSignatureRequest(operation.signatureRequest),
    authorization: delegation && {
      address: delegation.data.address,
      chainId: hexToNumber(delegation.chainId),
      nonce: hexToNumber(delegation.data.nonce),
    },
  };
}
