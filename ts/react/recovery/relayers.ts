import { createEmailRelayerClient, type EmailRelayerClient } from "../../sdk/recovery/email/relayer.js";
import { createRecoveryRelayerClient, type RecoveryRelayerClient } from "../../sdk/recovery/relayer/client.js";
import type { MortiseConfig } from "../config/createConfig.js";

export function toEmailRelayer({ url, apiKey, chain }: MortiseConfig): EmailRelayerClient {
  return createEmailRelayerClient({ url, apiKey, chainId: chain.id });
}

export function toRecoveryRelayer({ url, apiKey, chain }: MortiseConfig): RecoveryRelayerClient {
  return createRecoveryRelayerClient({ url, apiKey, chainId: chain.id });
}
