import { afterAll, beforeAll, expect, test } from "vitest";
import { createFundedAccount, deployArtifact, randomAddress } from "../../../test/support/accounts.js";
import { forgeArtifact } from "../../../test/support/forgeArtifact.js";
import { startChain } from "../../../test/support/stack.js";
import { describeGrant, grantPermissions } from "../index.js";

let chain: Awaited<ReturnType<typeof startChain>>;
beforeAll(async () => {
  chain = await startChain();
});
afterAll(() => chain?.stop());

const quirks = { returnsNothing: 1, returnsFalse: 2, feeFromAmount: 5, feeOnTop: 6 };

async function grantOn(quirk) {
  const { abi, address } = await deployArtifact(chain, forgeArtifact("Tokens.sol", "QuirkyToken"), [quirk]);
  const account = await createFundedAccount(chain);
  const mint = { address, abi, functionName: "mint", args: [account.address, 1000n] };
  await chain.publicClient.waitForTransactionReceipt({ hash: await chain.walletClient.writeContract(mint) });
  return grantPermissions(account, {
    key: randomAddress(),
    expirySec: Math.floor(Date.now() / 1000) + 3600,
    permissions: [{ type: "erc20-token-transfer", data: { address, allowance: 100n } }],
  });
}

test("a token that takes a fee on top gets no session", async () => {
  await expect(grantOn(quirks.feeOnTop)).rejects.toThrow("takes 550 from the account to transfer 500");
});

test.each(["returnsNothing", "returnsFalse", "feeFromAmount"])("a token that %s does", async (quirk) => {
  expect(await grantOn(quirks[quirk])).toHaveProperty("signature");
});

test("a grant that revoking everything would bring to life is not described", async () => {
  const session = await grantOn(quirks.returnsFalse);
  await expect(describeGrant(chain.publicClient, { ...session, epoch: 1 })).rejects.toThrow("future epoch");
});
