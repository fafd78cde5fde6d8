// What any account's owner does.
import { addressFor } from "../../test/peers/client.js";
import { deployedAccount, EMPTY_CALL, undeployedAccount } from "./accounts.js";
import type { Scenario } from "./scenario.js";
import { nativeTransfer, stageToken, type TokenStage, tokenTransfers } from "./transfers.js";

export const create: Scenario = {
  id: "create",
  title: "Create",
  async prepare(setting) {
    const senders = await undeployedAccount(setting);
    const hasTakenEffect = async () => (await setting.client.getCode(senders.account)) !== undefined;
    return { ...senders, calls: [EMPTY_CALL], hasTakenEffect };
  },
};

export const native: Scenario = {
  id: "native",
  title: "Native transfer",
  async prepare(setting) {
    const senders = await deployedAccount(setting);
    return { ...senders, ...(await nativeTransfer(setting.client, senders.account.address)) };
  },
};

export const erc20: Scenario<TokenStage> = {
  id: "erc20",
  title: "ERC-20 transfer",
  stage: stageToken,
  async prepare(setting, stage) {
    const senders = await deployedAccount(setting);
    return { ...senders, ...(await tokenTransfers(setting.client, senders.account.address, stage)) };
  },
};

const TEN_RECIPIENTS = Array.from({ length: 10 }, (_, index) => addressFor(`recipient ${index}`));

export const batch: Scenario<TokenStage> = {
  ...erc20,
  id: "batch",
  title: "Batch of ten",
  stage: (client) => stageToken(client, TEN_RECIPIENTS),
};
