import { type Client, encodeFunctionData } from "viem";
import { emailRecoveryModuleAbi as abi } from "../../../bindings/abis.js";
import { InvalidArgumentError } from "../../errors/base.js";
import { hashSender } from "./hashSender.js";
import { type Acknowledgement, assertAcknowledged, assertInvitation, type EmailInvitation } from "./invitations.js";
import { type EmailRecoveryCall, type EmailRecoveryTarget, getModuleAddress } from "./module.js";
import { requireEmailRecovery } from "./state.js";

/** The account sends it, and it voids the account's open requests. */
export async function getAddEmailGuardianCall(
  client: Client,
  parameters: EmailRecoveryTarget & Acknowledgement & { invitation: EmailInvitation },
): Promise<EmailRecoveryCall> {
  const { invitation } = parameters;
  const { mode, guardians } = await requireEmailRecovery(client, parameters);
  assertAcknowledged(mode, parameters);
  assertInvitation("invitation", invitation, mode);
  const sender = hashSender(invitation.email);
  if (guardians.some((guardian) => guardian.sender === sender || guardian.commitment === invitation.commitment)) {
    throw new InvalidArgumentError("invitation", "is for a mailbox that is a guardian already.");
  }
  const args = [invitation.commitment, BigInt(invitation.weight)] as const;
  return { to: getModuleAddress(parameters), data: encodeFunctionData({ abi, functionName: "addGuardian", args }) };
}
