import { type Hex, hashTypedData, type TypedDataDefinition } from "viem";
import { isBytes } from "../hex.js";
import { type ProviderContext, readAddress, readObject, requireWallet } from "./context.js";
import { ensureParams, ProviderRpcError, providerCodes } from "./errors.js";

/** `personal_sign`. Like other wallets, it takes what is not hex as text. */
export async function signMessage(context: ProviderContext, [message, from]: unknown[]): Promise<Hex> {
  ensureParams(typeof message === "string", "The message must be a string.");
  const { client } = await requireWallet(context, readAddress("The account", from));
  return client.signMessage({ message: isBytes(message) ? { raw: message } : message });
}

/** `eth_signTypedData_v4` */
export async function signTypedData(context: ProviderContext, [from, data]: unknown[]): Promise<Hex> {
  const typedData = readTypedData(data);
  const { chainId = context.chainId } = typedData.domain ?? {};
  if (chainId !== context.chainId) {
    const message = `The typed data is for chain ${chainId}, and this wallet signs for chain ${context.chainId}.`;
    throw new ProviderRpcError(providerCodes.chainDisconnected, message);
  }
  const { client } = await requireWallet(context, readAddress("The account", from));
  return client.signTypedData(typedData);
}

function readTypedData(data: unknown): TypedDataDefinition {
  try {
    const { types, primaryType, message, ...rest } = readObject(
      "It",
      typeof data === "string" ? JSON.parse(data) : data,
    );
    const { chainId, ...domain } = readObject("Its domain", rest.domain ?? {});
    // Libraries write the chain's id as a number, in decimal or in hex.
    if (chainId != null) domain.chainId = Number(chainId);
    const typedData = { domain, types, primaryType, message } as TypedDataDefinition;
    hashTypedData(typedData);
    return typedData;
  } catch (cause) {
    const [problem] = (cause as Error).message.split("\n");
    throw new ProviderRpcError(providerCodes.invalidParams, `The typed data is not valid. ${problem}`, { cause });
  }
}
