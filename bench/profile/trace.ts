import { getAddress, type Hash, type TransactionReceipt } from "viem";
import type { AnvilClient } from "../../test/peers/client.js";
import type { Trace } from "./parts.js";
import { type StructLog, toSteps } from "./steps.js";

/** Without it, anvil records no opcodes. It slows every transaction down. */
export const TRACING_ANVIL_ARGS = ["--steps-tracing"];

type TraceRequest = {
  Method: "debug_traceTransaction";
  Parameters: [Hash, { disableStorage: boolean }];
  ReturnType: { structLogs: StructLog[] };
};

export async function trace(
  client: AnvilClient,
  { transactionHash: hash, to, gasUsed }: TransactionReceipt,
): Promise<Trace> {
  const { input } = await client.getTransaction({ hash });
  const { structLogs } = await client.request<TraceRequest>({
    method: "debug_traceTransaction",
    params: [hash, { disableStorage: true }],
  });
  const entryPoint = getAddress(to ?? "");
  const refund = structLogs.at(-1)?.refund ?? 0;
  return { entryPoint, input, steps: toSteps(structLogs, entryPoint), refund, gasUsed: Number(gasUsed) };
}
