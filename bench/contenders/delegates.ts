// Accounts that are their owner's EOA, by EIP-7702, on EntryPoint 0.8.
import type { Address, PrivateKeyAccount } from "viem";
import { toSimple7702SmartAccount } from "viem/account-abstraction";
import { publishedArtifact } from "../../test/peers/artifacts.js";
import { type AnvilClient, deploy } from "../../test/peers/client.js";
import type { OperationSender } from "../../test/peers/operations.js";
import { addresses } from "../../ts/bindings/addresses.js";
import { toMortiseAccount } from "../../ts/sdk/index.js";
import type { Contender } from "./contender.js";

export const mortiseDelegate: Contender = {
  name: "Mortise",
  deploy: async (client) => async (owner) => ({
    ...(await toMortiseAccount({ client, owner, eip7702: true, entryPointVersion: "0.8" })),
    getExtraFields: authorizer(client, owner, addresses.accountV08),
  }),
};

export const simple7702Account: Contender = {
  name: "Simple7702Account (no modules)",
  async deploy(client) {
    const artifact = publishedArtifact("@account-abstraction/contracts/artifacts/Simple7702Account.json");
    const implementation = await deploy(client, artifact);
    return async (owner) => {
      const account = await toSimple7702SmartAccount({ client, owner, implementation });
      return {
        ...account,
        // viem's default key comes from the clock, and would cost a new storage slot in every operation.
        getNonce: () => account.getNonce({ key: 0n }),
        getExtraFields: authorizer(client, owner, implementation),
      };
    };
  },
};

/** Only the first operation carries an authorization. */
function authorizer(
  client: AnvilClient,
  owner: PrivateKeyAccount,
  address: Address,
): OperationSender["getExtraFields"] {
  return async () => {
    if (await client.getCode({ address: owner.address })) return {};
    return { authorization: await owner.signAuthorization({ address, chainId: client.chain.id, nonce: 0 }) };
  };
}
