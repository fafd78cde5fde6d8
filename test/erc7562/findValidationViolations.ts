import { getAddress, parseEther } from "viem";
import { getParties } from "./getParties.js";
import type { OperationToCheck } from "./operation.js";
import { checkTarget, checkValue } from "./rules/access.js";
import { findAssociations } from "./rules/association.js";
import { checkCreation } from "./rules/creation.js";
import { checkOpcode } from "./rules/opcode.js";
import { checkStorage } from "./rules/storage.js";
import { traceValidation } from "./traceValidation.js";
import type { Finding, TraceEvent, Violation } from "./types.js";

export interface FindValidationViolationsParameters extends OperationToCheck {
  /** The least stake that counts, which ERC-7562 leaves to each chain. Defaults to one ether. */
  minimumStake?: bigint | undefined;
}

/**
 * Lists the ERC-7562 opcode and storage rules that an operation's validation breaks, each act once and in order. It
 * sends nothing, and throws if the EntryPoint refuses the operation: a validation that is cut short proves nothing.
 *
 * It does not check what needs a mempool or a second validation (COD-010, STO-040, STO-041, reputation), aggregators,
 * a paymaster's context (EREP-050), delegated paymasters (AUTH-020) or the size and gas limits (LIM-*).
 */
export async function findValidationViolations({
  minimumStake = parseEther("1"),
  ...operation
}: FindValidationViolationsParameters): Promise<Violation[]> {
  const { events, preimages } = await traceValidation(operation);
  const parties = await getParties(operation, minimumStake);
  const isAssociated = findAssociations(preimages);

  function check(event: TraceEvent): (Finding | undefined)[] {
    // The call into the EntryPoint is judged. What the EntryPoint then does, such as booking a deposit, is trusted.
    if (event.contract === parties.entryPoint && event.kind !== "outOfGas") return [];
    switch (event.kind) {
      case "opcode":
        return [checkOpcode(event, parties)];
      case "codeRead":
        return [checkTarget(event, parties)];
      case "call":
        return [checkTarget(event, parties), checkValue(event, parties)];
      case "create":
        return [checkCreation(event, parties, events)];
      case "storage":
        return [checkStorage(event, parties, isAssociated)];
      case "outOfGas":
        return [{ rule: "OP-020", detail: "a frame ran out of gas" }];
    }
  }

  const violations = events.flatMap((event) =>
    check(event)
      .filter((finding) => finding !== undefined)
      .map(({ rule, detail }) => ({ rule, entity: event.entity, contract: getAddress(event.contract), detail })),
  );
  return [...new Map(violations.map((violation) => [JSON.stringify(violation), violation])).values()];
}
