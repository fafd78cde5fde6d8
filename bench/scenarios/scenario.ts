import type { AnvilClient, Call } from "../../test/peers/client.js";
import type { OperationSender } from "../../test/peers/operations.js";
import type { AccountOf } from "../contenders/contender.js";

export type Setting = {
  client: AnvilClient;
  accountOf: AccountOf;
  /** Differs for each of the repeated runs. Derive every key from it, so that results repeat exactly. */
  seed: string;
};

export type Senders = {
  account: OperationSender;
  /** The same account, signed for by the wrong key. */
  impostor: OperationSender;
};

export type Action = {
  calls: Call[];
  /** False before the operation and true after it. */
  hasTakenEffect(): Promise<boolean>;
};

/** One operation, ready to be measured. */
export type Trial = Senders & Action;

export type Scenario<Stage = unknown> = {
  id: string;
  title: string;
  /** Sets up once what all of the repeated runs need. */
  stage?(client: AnvilClient): Promise<Stage>;
  prepare(setting: Setting, stage: Stage): Promise<Trial>;
};
