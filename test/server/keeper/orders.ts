import { type Address, type Hex, parseEther } from "viem";
import {
  getCreatedRequests,
  signStrategy,
  toListStrategyCall,
  toSetOpenCollectionCall,
  toSetRecurringRequestSessionCall,
} from "../../../ts/sdk/index.js";
import { type AnvilClient, transact } from "../../peers/client.js";
import { randomAddress } from "../../support/accounts.js";
import type { AutomatedAccount } from "../../support/automation.js";

export const day = 86_400;
export const fee = parseEther("0.1");

/** A daily subscription in the native coin, to a new payee who lets anyone collect. Its first payment is due. */
export async function subscribe(client: AnvilClient, account: AutomatedAccount, { amount = fee, isOpen = true } = {}) {
  const payee = randomAddress();
  const [request] = getCreatedRequests(
    await account.send(toSetRecurringRequestSessionCall({ payee, amount, period: day })),
  );
  if (!request) throw new Error("No request was made.");
  const setOpen = async (isOpen: boolean) => {
    await client.setBalance({ address: payee, value: parseEther("1") });
    await client.sendUnsignedTransaction({ from: payee, ...toSetOpenCollectionCall({ ...request, isOpen }) });
    await client.mine({ blocks: 1 });
    await client.setBalance({ address: payee, value: 0n });
    await client.mine({ blocks: 1 });
  };
  if (isOpen) await setOpen(true);
  const payments = async () => Number((await client.getBalance({ address: payee })) / amount);
  return { ...request, payee, payments, setOpen };
}

/** A listed contract that adds one to slot 0 at every call. */
export async function listCounter(client: AnvilClient) {
  const strategy = randomAddress();
  await client.setCode({ address: strategy, bytecode: "0x60005460010160005500" });
  await transact(client, toListStrategyCall({ strategy, developer: client.account.address }));
  return {
    runs: async () => Number(await client.getStorageAt({ address: strategy, slot: "0x0" })),
    sign: (
      account: AutomatedAccount,
      more: { trigger?: Address; triggerData?: Hex; salt?: number; deadline?: number; strategyData?: Hex } = {},
    ) => signStrategy(client, { account, strategy, strategyData: "0x12345678", ...more }),
  };
}

/** A trigger that answers with its slot 0. */
export async function deploySwitch(client: AnvilClient) {
  const trigger = randomAddress();
  await client.setCode({ address: trigger, bytecode: "0x60005460005260206000f3" });
  const set = (isMet: boolean) =>
    client.setStorageAt({ address: trigger, index: 0, value: `0x${String(Number(isMet)).padStart(64, "0")}` });
  return { terms: { trigger, triggerData: "0x" } as const, set };
}
