import { isAddressEqual, RpcRequestError } from "viem";
import { formatUserOperationRequest } from "viem/account-abstraction";
import { getContracts } from "../../../sdk/account/contracts.js";
import { getDelegate } from "../../../sdk/eip7702/getDelegate.js";
import { listCauses } from "../../../sdk/errors/causes.js";
import type { ServedChain } from "../../chains/connectChain.js";
import { UnavailableError } from "../../chains/UnavailableError.js";
import { type Refusal, readRefusal } from "./readRefusal.js";
import type { CallRow } from "./tables.js";

/** `held`: the account has no code yet. `unanswered`: the bundler may or may not have the operation. */
export type Submission = { result: "acknowledged" | "held" | "unanswered" } | Refusal;

/** Hands a recorded call to the bundler. Repeating it is safe: the EntryPoint runs a nonce once. */
export async function submit(chain: ServedChain, call: CallRow): Promise<Submission> {
  try {
    if (call.awaitsDeployment && !(await chain.client.getCode({ address: call.sender }))) return { result: "held" };
    const authorizes = await needsAuthorization(chain, call);
    const submission = await post(chain, call, authorizes);
    // A parallel operation may have delegated the account since we looked.
    const isOvertaken = authorizes && "failure" in submission && !(await needsAuthorization(chain, call));
    return isOvertaken ? await post(chain, call, false) : submission;
  } catch (error) {
    const isUpstreams = listCauses(error).some(
      (cause) => cause instanceof UnavailableError || cause instanceof RpcRequestError,
    );
    if (isUpstreams) return { result: "unanswered" };
    throw error;
  }
}

async function needsAuthorization({ client }: ServedChain, { authorization, sender }: CallRow): Promise<boolean> {
  if (!authorization) return false;
  const delegate = await getDelegate(client, { address: sender });
  return !delegate || !isAddressEqual(delegate, authorization.address);
}

async function post({ bundler }: ServedChain, call: CallRow, authorizes: boolean): Promise<Submission> {
  const { operation, authorization, entryPointVersion } = call;
  const delegation = authorizes && authorization ? formatUserOperationRequest({ authorization }) : {};
  try {
    const hash = await bundler.request({
      method: "eth_sendUserOperation",
      params: [{ ...operation, ...delegation }, getContracts(entryPointVersion).entryPoint.address],
    });
    return { result: hash.toLowerCase() === call.hash ? "acknowledged" : "unanswered" };
  } catch (error) {
    const answer = listCauses(error).find((cause) => cause instanceof RpcRequestError);
    if (!answer) throw error;
    if (/already known/i.test(answer.details)) return { result: "acknowledged" };
    return readRefusal(answer) ?? { result: "unanswered" };
  }
}
