// The owner's scenarios again, for accounts that are the owner's EOA.
import { create, erc20, native } from "./owner.js";
import type { Scenario } from "./scenario.js";
import { HOLDING } from "./transfers.js";

const delegation: Scenario = {
  id: "eip7702Delegate",
  title: "EIP-7702 delegation",
  async prepare(setting) {
    const trial = await create.prepare(setting, undefined);
    // An authorization costs 12,500 gas less for an EOA that exists.
    await setting.client.setBalance({ address: trial.account.address, value: HOLDING });
    return trial;
  },
};

export const eip7702Scenarios: readonly Scenario[] = [
  delegation,
  { ...native, id: "eip7702Native", title: "EIP-7702 native transfer" },
  { ...erc20, id: "eip7702Erc20", title: "EIP-7702 ERC-20 transfer" },
];
