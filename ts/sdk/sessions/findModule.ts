import type { Address, Client } from "viem";
import { readContract } from "viem/actions";
import { mortiseAccountAbi as abi } from "../../bindings/abis.js";
import type { AccountReader } from "../account/getAccountReader.js";

/** The first of `targets` that the account uses as a module, which no session may call. */
export async function findModule(client: Client, reader: AccountReader, targets: readonly Address[]) {
  const distinct = [...new Set(targets)];
  const answers = await Promise.all(
    distinct.map((target) => readContract(client, { ...reader, abi, functionName: "usesModule", args: [target] })),
  );
  return distinct.find((_, index) => answers[index]);
}
