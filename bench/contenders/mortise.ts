import { size } from "viem";
import type { AnvilClient } from "../../test/peers/client.js";
import { deployments } from "../../ts/bindings/deployments.js";
import { toMortiseAccount } from "../../ts/sdk/index.js";
import type { Contender } from "./contender.js";

/** The SDK with its defaults chooses the nonce key, calldata and signature, so the figures are what its users pay. */
export const mortise: Contender = {
  name: "Mortise",
  deploy: async (client) => (owner) => toMortiseAccount({ client, owner }),
};

/** The bytes of code that each of our contracts has on the chain. */
export async function runtimeSizes(client: AnvilClient): Promise<Record<string, number>> {
  const sizes: Record<string, number> = {};
  for (const { name, address } of deployments) {
    const code = await client.getCode({ address });
    if (!code) throw new Error(`${name} is not deployed at ${address}.`);
    sizes[name] = size(code);
  }
  return sizes;
}
