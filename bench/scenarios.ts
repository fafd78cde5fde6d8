// What is measured. A new entry in `scenarios` joins the run, the targets, the snapshot and the documentation.
import {
  type Address,
  encodeFunctionData,
  erc20Abi,
  keccak256,
  parseAbi,
  parseEther,
  slice,
  toHex,
  zeroAddress,
} from "viem";
import { type AnvilClient, addressFor, type Call, deploy, keyFor, transact } from "../test/peers/client.js";
import { fundDeposit, type OperationSender, sendOperation } from "../test/peers/operations.js";
import { createPasskey } from "../test/support/passkeys.js";
import { grantPermissions, toMortiseAccount, toSessionAccount } from "../ts/sdk/index.js";

import { builtArtifact } from "./artifacts.js";
import type { AccountOf } from "./contender.js";

export type Setting = {
  client: AnvilClient;
  accountOf: AccountOf;
  /** Differs for each of the repeated runs. Derive every key from it, so that results repeat exactly. */
  seed: string;
};

/** One operation, ready to be measured. */
export type Trial = {
  account: OperationSender;
  /** The same account, signed for by the wrong key. */
  impostor: OperationSender;
  calls: Call[];
  /** False before the operation and true after it. */
  hasTakenEffect(): Promise<boolean>;
};

export type Scenario = {
  id: string;
  title: string;
  /** The most gas that Mortise may use: in total, or on top of its figure in the scenario that `above` names. */
  target: { required: number; tuned: number; above?: string };
  /** False for a feature that only Mortise is measured on. */
  runsOnRivals: boolean;
  prepare(setting: Setting): Promise<Trial>;
};

const RECIPIENT = addressFor("recipient");
const HOLDING = parseEther("1");
const AMOUNT = parseEther("0.1");
const EMPTY_CALL: Call = { to: zeroAddress };
/** A session's times are in its calldata, so they are fixed. `now` is far ahead, as a chain cannot go back. */
const SESSION_TIMES = { periodsStartSec: 1_700_000_000, now: 4_000_000_001n, expirySec: 4_000_086_401 };
const mintAbi = parseAbi(["function mint(address to, uint256 amount)"]);

export const scenarios: readonly Scenario[] = [
  {
    id: "create",
    title: "Create",
    target: { required: 182_000, tuned: 178_000 },
    runsOnRivals: true,
    async prepare(setting) {
      const senders = await undeployedAccount(setting);
      const hasTakenEffect = async () => (await setting.client.getCode(senders.account)) !== undefined;
      return { ...senders, calls: [EMPTY_CALL], hasTakenEffect };
    },
  },
  {
    id: "native",
    title: "Native transfer",
    target: { required: 91_000, tuned: 88_100 },
    runsOnRivals: true,
    async prepare(setting) {
      const senders = await deployedAccount(setting);
      return { ...senders, ...(await nativeTransfer(setting.client, senders.account.address)) };
    },
  },
  {
    id: "erc20",
    title: "ERC-20 transfer",
    target: { required: 97_500, tuned: 94_800 },
    runsOnRivals: true,
    async prepare(setting) {
      const senders = await deployedAccount(setting);
      return { ...senders, ...(await tokenTransfer(setting.client, senders.account.address)) };
    },
  },
  {
    id: "passkey",
    title: "Native transfer with a passkey",
    target: { required: 26_000, tuned: 20_000, above: "native" },
    runsOnRivals: false,
    async prepare(setting) {
      const senders = await passkeyAccount(setting);
      return { ...senders, ...(await nativeTransfer(setting.client, senders.account.address)) };
    },
  },
  {
    id: "session",
    title: "Session's ERC-20 transfer under a spend limit",
    target: { required: 125_000, tuned: 117_000 },
    runsOnRivals: false,
    async prepare(setting) {
      const trial = await sessionTransfer(setting);
      const firstUse = transferCall(await deployToken(setting.client), addressFor("first recipient"));
      await sendOperation(setting.client, trial.account, [firstUse]);
      await fixTime(setting.client);
      return trial;
    },
  },
  {
    id: "grant",
    title: "Granting a session, with its first transfer",
    target: { required: 260_000, tuned: 216_000 },
    runsOnRivals: false,
    async prepare(setting) {
      const trial = await sessionTransfer(setting);
      await fixTime(setting.client);
      return trial;
    },
  },
];

type Senders = Pick<Trial, "account" | "impostor">;
type Action = Pick<Trial, "calls" | "hasTakenEffect">;

async function undeployedAccount({ client, accountOf, seed }: Setting): Promise<Senders> {
  const owner = keyFor(`owner ${seed}`);
  const account = await accountOf(owner);
  const impostor = await accountOf({ ...keyFor(`stranger ${seed}`), address: owner.address });
  await fundDeposit(client, account.address);
  return { account, impostor };
}

/** The deploying operation is also the nonce key's first use, which costs a fresh storage slot. */
async function deployedAccount(setting: Setting): Promise<Senders> {
  const senders = await undeployedAccount(setting);
  await sendOperation(setting.client, senders.account, [EMPTY_CALL]);
  return senders;
}

/** Deployed, with the passkey as its only root. The chain runs Osaka, which has the P-256 precompile. */
async function passkeyAccount({ client, seed }: Setting): Promise<Senders> {
  const owner = createPasskey({ seed: `owner ${seed}` });
  const stranger = { ...createPasskey({ seed: `stranger ${seed}` }), publicKey: owner.publicKey };
  const account = await toMortiseAccount({ client, owner });
  await fundDeposit(client, account.address);
  await sendOperation(client, account, [EMPTY_CALL]);
  return { account, impostor: await toMortiseAccount({ client, owner: stranger }) };
}

/** A session that is signed but unused, on a deployed account that does not have the session validator. */
async function sessionTransfer({ client, seed }: Setting): Promise<Trial> {
  const granter = await toMortiseAccount({ client, owner: keyFor(`owner ${seed}`) });
  await fundDeposit(client, granter.address);
  await sendOperation(client, granter, [EMPTY_CALL]);
  const action = await tokenTransfer(client, granter.address);

  const key = keyFor(`session key ${seed}`);
  const stranger = { ...keyFor(`stranger ${seed}`), address: key.address };
  const session = await grantPermissions(granter, {
    key,
    salt: slice(keccak256(toHex(`salt ${seed}`)), 0, 12),
    periodsStartSec: SESSION_TIMES.periodsStartSec,
    expirySec: SESSION_TIMES.expirySec,
    permissions: [
      { type: "erc20-token-transfer", data: { address: await deployToken(client), allowance: HOLDING } },
      { type: "gas-limit", data: { limit: parseEther("0.1") } },
    ],
  });
  return {
    account: await toSessionAccount({ client, session, key }),
    impostor: await toSessionAccount({ client, session, key: stranger }),
    ...action,
  };
}

/** A session's signature names the latest block's time. */
async function fixTime(client: AnvilClient): Promise<void> {
  await client.setNextBlockTimestamp({ timestamp: SESSION_TIMES.now });
  await client.mine({ blocks: 1 });
}

async function nativeTransfer(client: AnvilClient, account: Address): Promise<Action> {
  for (const address of [account, RECIPIENT]) await client.setBalance({ address, value: HOLDING });
  return {
    calls: [{ to: RECIPIENT, value: AMOUNT }],
    hasTakenEffect: async () => (await client.getBalance({ address: RECIPIENT })) === HOLDING + AMOUNT,
  };
}

async function tokenTransfer(client: AnvilClient, account: Address): Promise<Action> {
  const token = await deployToken(client);
  for (const holder of [account, RECIPIENT]) {
    await transact(client, { to: token, data: encodeFunctionData({ abi: mintAbi, args: [holder, HOLDING] }) });
  }
  const balance = { address: token, abi: erc20Abi, functionName: "balanceOf", args: [RECIPIENT] } as const;
  return {
    calls: [transferCall(token, RECIPIENT)],
    hasTakenEffect: async () => (await client.readContract(balance)) === HOLDING + AMOUNT,
  };
}

function deployToken(client: AnvilClient): Promise<Address> {
  return deploy(client, builtArtifact("BenchToken"));
}

function transferCall(token: Address, recipient: Address): Call {
  return {
    to: token,
    data: encodeFunctionData({ abi: erc20Abi, functionName: "transfer", args: [recipient, AMOUNT] }),
  };
}
