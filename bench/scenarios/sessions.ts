import { keccak256, parseEther, slice, toHex } from "viem";
import { addressFor, keyFor } from "../../test/peers/client.js";
import { fundDeposit, sendOperation } from "../../test/peers/operations.js";
import { grantPermissions, toMortiseAccount, toSessionAccount } from "../../ts/sdk/index.js";
import { EMPTY_CALL } from "./accounts.js";
import { fixTime, TOMORROW } from "./clock.js";
import type { Scenario, Setting, Trial } from "./scenario.js";
import { HOLDING, stageToken, type TokenStage, tokenTransfers, transferCall } from "./transfers.js";

export const grant: Scenario<TokenStage> = {
  id: "grant",
  title: "Session grant",
  stage: stageToken,
  async prepare(setting, stage) {
    const trial = await unusedSession(setting, stage, 1);
    // A session's signature names the latest block's time.
    await fixTime(setting.client);
    return trial;
  },
};

export const session: Scenario<TokenStage> = { ...sessionWithRules(1), id: "session", title: "Session transfer" };

/** A used session's token transfer. Each rule after the token's allows calls to another contract. */
export function sessionWithRules(ruleCount: number): Scenario<TokenStage> {
  return {
    id: `rules${ruleCount}`,
    title: `Session transfer, with rules: ${ruleCount}`,
    stage: stageToken,
    async prepare(setting, stage) {
      const trial = await unusedSession(setting, stage, ruleCount);
      await sendOperation(setting.client, trial.account, [transferCall(stage.token, addressFor("first recipient"))]);
      await fixTime(setting.client);
      return trial;
    },
  };
}

/** A session that is signed but unused, on a deployed account that does not have the session validator. */
async function unusedSession({ client, seed }: Setting, stage: TokenStage, ruleCount: number): Promise<Trial> {
  const granter = await toMortiseAccount({ client, owner: keyFor(`owner ${seed}`) });
  await fundDeposit(client, granter.address);
  await sendOperation(client, granter, [EMPTY_CALL]);
  const action = await tokenTransfers(client, granter.address, stage);

  const key = keyFor(`session key ${seed}`);
  const stranger = { ...keyFor(`stranger ${seed}`), address: key.address };
  const otherContracts = Array.from({ length: ruleCount - 1 }, (_, index) => addressFor(`contract ${index}`));
  const session = await grantPermissions(granter, {
    key,
    salt: slice(keccak256(toHex(`salt ${seed}`)), 0, 12),
    periodsStartSec: 1_700_000_000,
    expirySec: TOMORROW,
    permissions: [
      { type: "erc20-token-transfer", data: { address: stage.token, allowance: HOLDING } },
      ...otherContracts.map((address) => ({ type: "contract-access", data: { address } }) as const),
      { type: "gas-limit", data: { limit: parseEther("0.1") } },
    ],
  });
  return {
    account: await toSessionAccount({ client, session, key }),
    impostor: await toSessionAccount({ client, session, key: stranger }),
    ...action,
  };
}
