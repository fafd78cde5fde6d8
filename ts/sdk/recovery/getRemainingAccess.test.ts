import { concat, createClient, custom, encodeAbiParameters, encodeFunctionData, pad } from "viem";
import { afterAll, beforeAll, expect, test } from "vitest";
import { kernel } from "../../../test/peers/accounts/kernel.js";
import { nexus } from "../../../test/peers/accounts/nexus.js";
import { safe } from "../../../test/peers/accounts/safe.js";
import { type AnvilClient, addressFor, connect, keyFor } from "../../../test/peers/client.js";
import { fundDeposit, sendOperation } from "../../../test/peers/operations.js";
import { PEER_ANVIL_ARGS, toSender } from "../../../test/peers/peer.js";
import { mortiseKind, safeKind } from "../../../test/support/automation.js";
import { startChain, type TestChain } from "../../../test/support/stack.js";
import { deployUniswap } from "../../../test/support/uniswap.js";
import { mortiseAccountAbi } from "../../bindings/abis.js";
import { addresses } from "../../bindings/addresses.js";
import {
  getRemainingAccess,
  toCreateDcaPlanCall,
  toMortiseAccount,
  toSetRecurringRequestSessionCall,
} from "../index.js";

const owner = keyFor("owner");
const recovery = addresses.socialRecovery;
const validator = addresses.ownableValidator;
const codesOf = ({ warnings }) => warnings.map(({ code }) => code);

let chain: TestChain;
let client: AnvilClient;

beforeAll(async () => {
  chain = await startChain({ anvilArgs: PEER_ANVIL_ARGS });
  client = await connect(chain.rpcUrl);
});
afterAll(() => chain?.stop());

async function createPeer(peer) {
  const installData = encodeAbiParameters([{ type: "address" }], [owner.address]);
  const account = await (await peer.deploy(client))({ validator, installData, salt: 0n });
  await fundDeposit(client, account.address);
  const sender = toSender(client, account, { validator, sign: (raw) => owner.signMessage({ message: { raw } }) });
  await sendOperation(client, sender, [account.installModule({ type: "executor", address: recovery, data: "0x" })]);
  return account;
}

test("lists a Mortise account's owner and executors", async () => {
  const account = await toMortiseAccount({ client, owner });
  await expect(getRemainingAccess(client, account)).rejects.toMatchObject({ code: "NOT_DEPLOYED" });

  await fundDeposit(client, account.address);
  const data = encodeFunctionData({ abi: mortiseAccountAbi, functionName: "enableModule", args: [recovery] });
  await sendOperation(client, account, [{ to: account.address, data }]);
  const access = await getRemainingAccess(client, account);
  expect(access).toMatchObject({ kind: "mortise", owners: [owner.address], validators: [], executors: [recovery] });
  expect(codesOf(access)).toEqual(["EXECUTORS_REMAIN", "APPROVALS_REMAIN"]);

  const args = [addresses.emailRecovery] as const;
  const second = encodeFunctionData({ abi: mortiseAccountAbi, functionName: "enableModule", args });
  await sendOperation(client, account, [{ to: account.address, data: second }]);
  expect(codesOf(await getRemainingAccess(client, account))).toContain("OTHER_RECOVERY_MODULE");
});

test.each([mortiseKind, safeKind])("lists the standing payments and plans of $name", async (kind) => {
  const account = await kind.create(client, addresses.requestModule, addresses.dca);
  expect(codesOf(await getRemainingAccess(client, account))).not.toContain("PAYMENTS_REMAIN");

  const uniswap = await deployUniswap({ publicClient: client, walletClient: client });
  const route = uniswap.route(await uniswap.deployToken(6), await uniswap.deployToken(18));
  await account.send(
    toSetRecurringRequestSessionCall({ payee: addressFor("payee"), amount: 5n, period: 60 }),
    toCreateDcaPlanCall({ route, amountIn: 7n, minAmountOut: 1n, period: 60 }),
  );
  const access = await getRemainingAccess(client, account);
  expect(access).toMatchObject({
    standingPayments: [{ payee: addressFor("payee"), amount: 5n }],
    dcaPlans: [{ id: 1n, status: "active" }],
  });
  expect(codesOf(access)).toContain("PAYMENTS_REMAIN");
});

test("a node that does not answer is an error, and not an empty list", async () => {
  const request = ({ method }) => (method === "eth_getCode" ? "0x00" : Promise.reject(new Error("The node is down.")));
  const broken = createClient({ transport: custom({ request: async (call) => request(call) }, { retryCount: 0 }) });
  await expect(getRemainingAccess(broken, { address: recovery })).rejects.toThrow("The node is down.");
});

test("warns that an EIP-7702 account's own key cannot be revoked", async () => {
  const { address } = keyFor("delegating EOA");
  await client.setCode({ address, bytecode: concat(["0xef0100", addresses.account]) });
  const access = await getRemainingAccess(client, { address });
  expect(codesOf(access)).toEqual(["EOA_KEY_REMAINS", "APPROVALS_REMAIN"]);
  expect(access.warnings[0].message).toContain("cannot be revoked");
});

test("lists another ERC-7579 account's modules", async () => {
  const access = await getRemainingAccess(client, await createPeer(nexus));
  expect(access).toMatchObject({ kind: "erc7579", owners: [], validators: [validator], executors: [recovery] });
  expect(codesOf(access)).toEqual(["EXECUTORS_REMAIN", "APPROVALS_REMAIN"]);
});

test("warns that a Safe with Safe7579 has two sets of keys", async () => {
  const access = await getRemainingAccess(client, await createPeer(safe));
  expect(access).toMatchObject({ kind: "safe", owners: [addressFor("Safe owner")], validators: [validator] });
  expect(access.executors).toContain(recovery);
  expect(codesOf(access)).toContain("OTHER_KEYS_REMAIN");
});

test("says so when an account cannot list its modules", async () => {
  expect(codesOf(await getRemainingAccess(client, await createPeer(kernel)))).toContain("LIST_INCOMPLETE");

  // It answers every call with one word.
  const address = addressFor("talkative contract");
  await client.setCode({ address, bytecode: concat(["0x7f", pad("0xff", { dir: "right" }), "0x5f5260205ff3"]) });
  expect(codesOf(await getRemainingAccess(client, { address }))).toContain("LIST_INCOMPLETE");
});
