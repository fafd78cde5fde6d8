import { fundDeposit, sendOperation } from "../../test/peers/operations.js";
import { createPasskey } from "../../test/support/passkeys.js";
import { toMortiseAccount } from "../../ts/sdk/index.js";
import { EMPTY_CALL } from "./accounts.js";
import type { Scenario } from "./scenario.js";
import { nativeTransfer } from "./transfers.js";

/** The passkey is the account's only root. The chain runs Osaka, which has the P-256 precompile. */
export const passkey: Scenario = {
  id: "passkey",
  title: "Passkey transfer",
  async prepare({ client, seed }) {
    const owner = createPasskey({ seed: `owner ${seed}` });
    const stranger = { ...createPasskey({ seed: `stranger ${seed}` }), publicKey: owner.publicKey };
    const account = await toMortiseAccount({ client, owner });
    await fundDeposit(client, account.address);
    await sendOperation(client, account, [EMPTY_CALL]);
    const impostor = await toMortiseAccount({ client, owner: stranger });
    return { account, impostor, ...(await nativeTransfer(client, account.address)) };
  },
};
