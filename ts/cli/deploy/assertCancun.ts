import { BaseError, type Hex, RpcRequestError } from "viem";
import { CliError } from "../CliError.js";
import type { DeployerClient } from "./deployment.js";

const stop: Hex = "0x00";
/** PUSH0 TLOAD PUSH0 PUSH0 MCOPY STOP */
const cancunOpcodes: Hex = "0x5f5c5f5f5e00";

/** Without this check an older chain could accept the contracts, and fail only when an account is used. */
export async function assertCancun(client: DeployerClient): Promise<void> {
  const run = (data: Hex) => client.request({ method: "eth_call", params: [{ data }, "latest"] }, { retryCount: 0 });

  // A node that cannot run even STOP has some other problem, which its own error describes.
  await run(stop);
  try {
    await run(cancunOpcodes);
  } catch (error) {
    if (!(error instanceof BaseError && error.walk((cause) => cause instanceof RpcRequestError))) throw error;
    throw new CliError(
      `This chain lacks the Cancun upgrade, whose opcodes the contracts use (${error.details}). Nothing was sent.`,
    );
  }
}
