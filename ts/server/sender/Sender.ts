import { type Address, formatGwei, type Hex } from "viem";
import { z } from "zod";
import type { Chains } from "../chains/Chains.js";
import type { ServedChain } from "../chains/connectChain.js";
import { UnavailableError } from "../chains/UnavailableError.js";
import { broadcast, type Context, readStanding } from "./context.js";
import { min, offer, readMarket } from "./fees.js";
import { follow } from "./follow.js";
import type { NewTask } from "./Ledger.js";
import { SenderRefusal } from "./SenderRefusal.js";
import type { TaskRow } from "./tables.js";
import { type Call, type Draft, simulate } from "./transactions.js";

export interface Submission extends Call, Pick<NewTask, "authorize"> {
  chain: ServedChain;
  /** Whose share of the budget pays, such as "recovery". */
  service: string;
  /** Names the purpose, among all services on this chain. */
  key: string;
  /** Added to the gas limit, for work that a simulation at no gas price leaves out. */
  extraGas?: bigint | undefined;
  /** A lower cap on the gas limit than the sender's own. */
  maxGas?: bigint | undefined;
}

export interface Task {
  id: string;
  /** `failed` means that the call was not made and never will be. */
  status: TaskRow["status"];
  /** Until then a reorganisation can change the status. */
  final: boolean;
  /** Of the mined transaction, else of the latest attempt. */
  transactionHash: Hex;
  blockNumber?: number;
  error?: string;
}

/** Sends the server's own transactions. */
export class Sender {
  readonly address: Address;
  readonly #context: Context;
  readonly #chains: Chains;

  constructor(context: Context, chains: Chains) {
    this.address = context.settings.account.address;
    this.#context = context;
    this.#chains = chains;
  }

  /**
   * Simulates, reserves the worst case, records, then broadcasts. Throws viem's error if the call would fail, and a
   * `SenderRefusal` if it breaks a limit. The same key returns the same task and sends nothing, unless that has failed.
   */
  async submit(submission: Submission): Promise<Task> {
    const findLive = async () => {
      const task = await this.find(submission);
      return task?.status === "failed" ? undefined : task;
    };
    for (;;) {
      const existing = await findLive();
      if (existing) return existing;
      const task = await this.#start(submission).catch(async (error) => {
        // Another replica may have made this very call meanwhile, and so be the reason why it fails now.
        const rival = await findLive();
        if (rival) return rival;
        throw error;
      });
      if (task) return task;
    }
  }

  async get(id: string): Promise<Task | undefined> {
    return z.uuid().safeParse(id).success ? this.#refresh(await this.#context.ledger.get(id)) : undefined;
  }

  async find({ chain, key }: Pick<Submission, "chain" | "key">): Promise<Task | undefined> {
    return this.#refresh(await this.#context.ledger.find(chain.id, key));
  }

  /** Undefined if a task with this key was recorded meanwhile. */
  async #start(submission: Submission): Promise<Task | undefined> {
    const { chain, service, key, authorize } = submission;
    const context = this.#context;
    const [draft, standing] = await Promise.all([this.#draft(submission), readStanding(context, chain)]);
    const opened = await context.ledger.open({ chainId: chain.id, service, key, draft, standing, authorize });
    if (!opened) return undefined;
    await broadcast(context, chain, opened.attempt);
    return toTask(opened.task);
  }

  async #draft({ chain, to, data, extraGas = 0n, maxGas: ownCap }: Submission): Promise<Draft> {
    const call = { to, data };
    const { settings } = this.#context;
    const [simulated, market] = await Promise.all([simulate(chain, this.address, call), readMarket(chain)]);
    const gas = simulated + extraGas;
    const maxGas = min(min(market.blockGasLimit, settings.maxGas), ownCap ?? settings.maxGas);
    if (gas > maxGas) throw new SenderRefusal("maxGas", `The call needs ${gas} gas, and the relayer allows ${maxGas}.`);
    const [price, cap] = [market.baseFee + market.tip, settings.maxFeePerGas(chain.id)];
    if (price > cap) {
      const message = `Gas costs ${formatGwei(price)} gwei, and the relayer pays at most ${formatGwei(cap)}.`;
      throw new SenderRefusal("maxFee", message);
    }
    return { ...call, gas, ...offer(market, cap), isNoOp: false };
  }

  /** While the chain cannot be asked, the record is the best answer. */
  async #refresh(task: TaskRow | undefined): Promise<Task | undefined> {
    if (!task) return undefined;
    const chain = this.#chains.all.find(({ id }) => id === task.chainId);
    try {
      return toTask(chain ? await follow(this.#context, chain, task) : task);
    } catch (error) {
      if (UnavailableError.findIn(error)) return toTask(task);
      throw error;
    }
  }
}

function toTask({ id, status, finalAt, transactionHash, blockNumber, error }: TaskRow): Task {
  const outcome = status === "pending" ? {} : { blockNumber: blockNumber ?? undefined, error: error ?? undefined };
  return { id, status, final: finalAt !== null, transactionHash, ...outcome };
}
