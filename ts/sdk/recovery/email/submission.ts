import { type Client, encodeAbiParameters, encodeFunctionData, type Hex, parseAbiParameters } from "viem";
import { emailRecoveryModuleAbi as abi } from "../../../bindings/abis.js";
import { assertBytes } from "../../errors/assertions.js";
import { InvalidArgumentError } from "../../errors/base.js";
import { EmailError, quote } from "../mail/errors.js";
import { type ReadEmailParameters, readGuardianEmail, type SignedEmail } from "../mail/readEmail.js";
import { encodeZkEmailEvidence, type ZkEmailEvidence } from "../zk/evidence.js";
import { nameAccount, parseEmailCommand } from "./commands.js";
import { checked, EmailRecoveryError } from "./errors.js";
import { type EmailRecoveryCall, type EmailRecoveryTarget, resolveTarget } from "./module.js";
import { requireEmailRecovery } from "./state.js";

export type GetGuardianEmailCallParameters = EmailRecoveryTarget & {
  /** From `prepareEmailRecovery`. A vote needs it, and an acceptance does not. */
  recoveryData?: Hex | undefined;
} & ((ReadEmailParameters & { zkEvidence?: undefined }) | { zkEvidence: ZkEmailEvidence });

export type GuardianEmailCall = EmailRecoveryCall & { command: "acceptance" | "vote" };

type Approval = { command: string; hasCode: boolean; evidence: Hex };

const evidenceParameters = parseAbiParameters("(bytes header, bytes signature, bytes modulus)");

/** The `evidence` that the DKIM verifier and the recovery modules take. */
export function encodeDkimEvidence({ header, signature, key }: SignedEmail): Hex {
  return encodeAbiParameters(evidenceParameters, [{ header, signature, modulus: key.modulus }]);
}

/**
 * Turns a guardian's `.eml` file, or a proof of it, into the call that submits it. Anyone may send that call. It is
 * tried on the client's node first, so a refusal costs no gas.
 */
export async function getGuardianEmailCall(
  client: Client,
  parameters: GetGuardianEmailCallParameters,
): Promise<GuardianEmailCall> {
  const { account, module, address } = resolveTarget(parameters);
  const { mode } = await requireEmailRecovery(client, parameters);
  if (mode === "zk" && !parameters.zkEvidence) {
    throw new EmailRecoveryError(
      "ADDRESS_WOULD_BE_PUBLIC",
      "The account is in ZK mode, and submitting the email itself would publish the guardian's address. Pass `zkEvidence`.",
    );
  }
  if (mode === "dkim" && parameters.zkEvidence) {
    throw new InvalidArgumentError("zkEvidence", "is of no use to an account in DKIM mode. Pass `eml`.");
  }

  const { command: text, hasCode, evidence } = await readApproval(parameters);
  const command = parseEmailCommand(text, module);
  if (!command) throw notACommand(`${quote(text)} is no command of the ${module} module`);
  if (command.account !== nameAccount(parameters).toLowerCase()) {
    throw notACommand(`The command is for ${command.account}, and not for ${nameAccount(parameters)}`);
  }

  let data: Hex;
  if (command.type === "acceptance") {
    if (!hasCode) throw notACommand("The acceptance lacks its invitation code");
    data = encodeFunctionData({ abi, functionName: "handleAcceptance", args: [account, evidence] });
  } else {
    const { recoveryData } = parameters;
    if (!recoveryData) throw new InvalidArgumentError("recoveryData", "must be given, since this email is a vote.");
    assertBytes("recoveryData", recoveryData);
    data = encodeFunctionData({ abi, functionName: "handleRecovery", args: [account, evidence, recoveryData] });
  }
  return { ...(await checked(client, { to: address, data })), command: command.type };
}

async function readApproval(parameters: GetGuardianEmailCallParameters): Promise<Approval> {
  if (parameters.zkEvidence) {
    const { command, isCodeExist } = parameters.zkEvidence;
    return { command, hasCode: isCodeExist, evidence: encodeZkEmailEvidence(parameters.zkEvidence) };
  }
  const email = await readGuardianEmail(parameters);
  return { command: email.command, hasCode: email.code !== undefined, evidence: encodeDkimEvidence(email) };
}

function notACommand(problem: string): EmailError {
  return new EmailError("EMAIL_NOT_A_COMMAND", `${problem}.`, {
    nextStep: "The guardian must send the message from the mailto: link, and leave its subject as it is.",
  });
}
