import { type Address, decodeAbiParameters, type Hex } from "viem";
import type { EmailModule } from "./email/module.js";
import { newOwnerParameters, swapParameters } from "./email/request.js";
import { fromNewOwnerStruct, type RecoveryOwner } from "./newOwner.js";

/** The owner change that an email request's `recoveryData` describes. */
export function decodeRecoveryData(module: EmailModule, data: Hex): { newOwner: RecoveryOwner; oldOwner?: Address } {
  if (module !== "safe") return { newOwner: fromNewOwnerStruct(decodeAbiParameters(newOwnerParameters, data)[0]) };
  const [oldOwner, newOwner] = decodeAbiParameters(swapParameters, data);
  return { oldOwner, newOwner };
}
