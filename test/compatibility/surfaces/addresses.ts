import { concat, type PublicClient, toHex } from "viem";
import { toAccount } from "viem/accounts";
import { accountVersion, addresses } from "../../../ts/bindings/addresses.js";
import * as sdk from "../../../ts/sdk/index.js";

export const sampleOwner = "0x1111111111111111111111111111111111111111";
const sampleSigner = "0x2222222222222222222222222222222222222222";
/** The generator of P-256. */
const samplePasskey = concat([
  "0x6b17d1f2e12c4247f8bce6e563a440f277037d812deb33a0f4a13945d898c296",
  "0x4fe342e2fe1a7f9b8ee7eb4a7c0f9e162bce33576b315ececbb6406837bf51f5",
]);

const cannotSign = () => Promise.reject(new Error("Nobody has the sample owner's key."));
const owner = toAccount({
  address: sampleOwner,
  signMessage: cannotSign,
  signTransaction: cannotSign,
  signTypedData: cannotSign,
});

const sampleAccounts = {
  "an owner, salt 0": { owner },
  "an owner, salt 7": { owner, salt: 7n },
  "an owner and setup calls": { owner, setupCalls: [sdk.encodeTransferOwnership(sampleSigner)] },
  "a passkey, salt 0": { owner: { publicKey: samplePasskey } },
  "a passkey, salt 7": { owner: { publicKey: samplePasskey }, salt: 7n },
} satisfies Record<string, Partial<sdk.ToMortiseAccountParameters>>;

/** Our contracts, and samples of what their factories create. `client` is on a chain that has them. */
export async function listAddresses(client: PublicClient): Promise<string[]> {
  const found: [name: string, address: string][] = Object.entries(addresses);
  for (const entryPointVersion of ["0.7", "0.8"] as const) {
    for (const [name, parameters] of Object.entries(sampleAccounts)) {
      const { address } = await sdk.toMortiseAccount({ client, entryPointVersion, ...parameters });
      found.push([`sample account on ${entryPointVersion} with ${name}`, address]);
    }
    for (const kind of ["verifying", "token"] as const) {
      const parameters = { kind, entryPointVersion, owner: sampleOwner, signer: sampleSigner } as const;
      const { paymaster } = await sdk.preparePaymaster(client, parameters);
      found.push([`sample ${kind} paymaster on ${entryPointVersion}`, paymaster]);
    }
  }
  const { oracle } = await sdk.prepareSubscriptionOracle(client, {
    owner: sampleOwner,
    publicKey: sdk.getBlsPublicKey(toHex(1, { size: 32 })),
    terms: { price: 1n, period: 86_400, quota: 1n },
  });
  found.push(["sample subscription oracle", oracle]);
  return found.map(([name, address]) => `${accountVersion} ${name}: ${address}`);
}
