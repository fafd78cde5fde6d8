import type { Address } from "viem";
import { addressFor, keyFor, transact } from "../../test/peers/client.js";
import { entryPoint, fundDeposit, type Operation } from "../../test/peers/operations.js";
import { preparePaymaster, signPaymasterFields } from "../../ts/sdk/index.js";
import { TOMORROW } from "./clock.js";
import { erc20 } from "./owner.js";
import type { Scenario } from "./scenario.js";
import { stageToken, type TokenStage } from "./transfers.js";

const SIGNER = keyFor("paymaster signer");
const GAS_LIMITS = { paymasterVerificationGasLimit: 100_000n, paymasterPostOpGasLimit: 0n };

/** The ERC-20 transfer, paid for by one `VerifyingPaymaster` whatever the account. */
export const sponsored: Scenario<TokenStage & { paymaster: Address }> = {
  id: "sponsored",
  title: "Sponsored transfer",
  async stage(client) {
    const roles = { owner: addressFor("paymaster owner"), signer: SIGNER.address };
    const { paymaster, call } = await preparePaymaster(client, { kind: "verifying", ...roles });
    await transact(client, call);
    await fundDeposit(client, paymaster);
    return { paymaster, ...(await stageToken(client)) };
  },
  async prepare(setting, { paymaster, ...token }) {
    const { client } = setting;
    const { account, impostor, calls, hasTakenEffect } = await erc20.prepare(setting, token);
    const approval = { signer: SIGNER, chainId: client.chain.id, paymaster, delegate: undefined, validUntil: TOMORROW };
    const getExtraFields = async (operation: Operation) => ({
      ...GAS_LIMITS,
      ...(await signPaymasterFields({ ...approval, userOperation: { ...operation, ...GAS_LIMITS } })),
    });
    const readDeposit = () => client.readContract({ ...entryPoint, functionName: "balanceOf", args: [paymaster] });
    const deposit = await readDeposit();
    return {
      account: { ...account, getExtraFields },
      impostor: { ...impostor, getExtraFields },
      calls,
      hasTakenEffect: async () => (await hasTakenEffect()) && (await readDeposit()) < deposit,
    };
  },
};
