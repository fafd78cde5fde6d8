// Rhinestone's SmartSessions, as published, on a Mortise account through the real EntryPoint 0.7.
import { LibZip } from "solady";
import {
  type Address,
  concat,
  encodeAbiParameters,
  encodeFunctionData,
  pad,
  parseAbi,
  parseAbiParameters,
  parseEther,
  toFunctionSelector,
  toHex,
  zeroHash,
} from "viem";
import { afterAll, beforeAll, expect, test } from "vitest";
import { addresses } from "../../ts/bindings/addresses.js";
import { encodeInstallModule, encodeUninstallModule, toMortiseAccount } from "../../ts/sdk/index.js";
import { startChain, type TestChain } from "../support/stack.js";
import { compileFixture } from "./artifacts.js";
import { type AnvilClient, addressFor, connect, deploy, keyFor } from "./client.js";
import { encodeExecute, isModuleInstalled } from "./erc7579.js";
import { loadBytecodes } from "./modulekit.js";
import { buildOperation, entryPoint, fundDeposit, hashOperation, refusalOf, sendOperation } from "./operations.js";
import { revertOfValidation } from "./revertOfValidation.js";

const SMART_SESSIONS = addressFor("SmartSessions");
/** The bytecode asks this address about each module. */
const RHINESTONE_REGISTRY = "0x000000000069E2a187AEFFb852bF3cCdC95151B2";
const USE_MODE = "0x00";
const CAP = 10n;
const DEPOSIT = toFunctionSelector("deposit()");

const abi = parseAbi([
  "struct Policy { address policy; bytes initData; }",
  "struct Action { bytes4 selector; address target; Policy[] policies; }",
  "struct Messages { string[] contents; Policy[] policies; }",
  "struct Session { address validator; bytes validatorData; bytes32 salt; Policy[] operationPolicies; Messages messages; Action[] actions; }",
  "function enableSessions(Session[] sessions) returns (bytes32[])",
  "function getPermissionId(Session session) pure returns (bytes32)",
  "function removeSession(bytes32 permissionId)",
  "error InvalidPermissionId(bytes32 permissionId)",
  "error InvalidSelfCall()",
  "error NoPoliciesSet(bytes32 permissionId)",
  "error PolicyViolation(bytes32 permissionId, address policy)",
]);

const [owner, sessionKey, stranger] = ["owner", "session key", "stranger"].map(keyFor);
const module = { type: "validator", address: SMART_SESSIONS, data: "0x" };

let chain: TestChain;
let client: AnvilClient;
let policy: Address;
let nextSalt = 0n;

beforeAll(async () => {
  chain = await startChain();
  client = await connect(chain.rpcUrl);
  // Only its runtime code is published.
  const bytecode = loadBytecodes("SmartSessions")("SMART_SESSION_DEPLOYED_BYTECODE");
  await client.setCode({ address: SMART_SESSIONS, bytecode });
  // A stand-in that objects to no module.
  await client.setCode({ address: RHINESTONE_REGISTRY, bytecode: "0x00" });
  await client.setBalance({ address: owner.address, value: parseEther("1") });
  policy = await deploy(client, compileFixture("ValueCapPolicy"));
});
afterAll(() => chain?.stop());

/** A new account, on which the session key may pay up to `CAP` into `vault`. */
async function grantSession() {
  const account = await toMortiseAccount({ client, owner, salt: nextSalt++ });
  const { address } = account;
  await fundDeposit(client, address);
  await client.setBalance({ address, value: 1_000n });

  const vault = addressFor(`vault of ${address}`);
  const session = {
    validator: addresses.ownableValidator,
    validatorData: encodeAbiParameters(parseAbiParameters("uint256, address[]"), [1n, [sessionKey.address]]),
    salt: zeroHash,
    operationPolicies: [],
    messages: { contents: [], policies: [] },
    actions: [{ selector: DEPOSIT, target: vault, policies: [{ policy, initData: pad(toHex(CAP)) }] }],
  };
  // In a transaction of the owner's, as enabling a session takes more gas than `sendOperation` gives a call.
  async function callModule(functionName, ...args) {
    const data = encodeExecute([{ to: SMART_SESSIONS, data: encodeFunctionData({ abi, functionName, args }) }]);
    expect((await client.sendTransactionSync({ account: owner, to: address, data })).status).toBe("success");
  }
  await sendOperation(client, account, [{ to: address, data: encodeInstallModule(module) }]);
  await callModule("enableSessions", [session]);
  const id = await client.readContract({
    address: SMART_SESSIONS,
    abi,
    functionName: "getPermissionId",
    args: [session],
  });

  const signedBy = (key) => ({
    address,
    getFactoryArgs: async () => ({}),
    getNonce: () =>
      client.readContract({ ...entryPoint, functionName: "getNonce", args: [address, BigInt(SMART_SESSIONS) << 32n] }),
    encodeCalls: async (calls) => encodeExecute(calls),
    async signUserOperation(operation) {
      const signature = await key.signMessage({ message: { raw: hashOperation(client, operation) } });
      return concat([USE_MODE, id, LibZip.flzCompress(encodeAbiParameters(parseAbiParameters("bytes"), [signature]))]);
    },
  });
  const deposit = (value) => ({ to: vault, value, data: DEPOSIT });
  const revertOf = async (...calls) =>
    revertOfValidation(client, await buildOperation(signedBy(sessionKey), calls), abi);
  return { account, id, vault, callModule, signedBy, deposit, revertOf };
}

test("a session key lands a call and a batch, up to its policy's cap", async () => {
  const { account, id, vault, signedBy, deposit, revertOf } = await grantSession();
  expect(await isModuleInstalled(client, account.address, module)).toBe(true);

  await sendOperation(client, signedBy(sessionKey), [deposit(3n)]);
  await sendOperation(client, signedBy(sessionKey), [deposit(2n), deposit(5n)]);

  expect(await client.getBalance({ address: vault })).toBe(CAP);
  expect(await revertOf(deposit(1n))).toEqual({ errorName: "PolicyViolation", args: [id, policy] });
});

test("a call outside the session is refused, also within a batch", async () => {
  const { account, id, deposit, revertOf } = await grantSession();
  const noPolicy = { errorName: "NoPoliciesSet", args: [id] };
  const elsewhere = { ...deposit(1n), to: stranger.address };

  expect(await revertOf(elsewhere)).toEqual(noPolicy);
  expect(await revertOf({ ...deposit(1n), data: toFunctionSelector("withdraw()") })).toEqual(noPolicy);
  expect(await revertOf(deposit(1n), elsewhere)).toEqual(noPolicy);
  expect(await revertOf({ to: account.address, data: encodeExecute([elsewhere]) })).toMatchObject({
    errorName: "InvalidSelfCall",
  });
});

test("a wrong signer gets AA24, even the account's owner", async () => {
  const { signedBy, deposit } = await grantSession();
  for (const key of [stranger, owner]) {
    expect(await refusalOf(client, await buildOperation(signedBy(key), [deposit(1n)]))).toBe("AA24 signature error");
  }
});

test("removing the session ends it", async () => {
  const { id, callModule, deposit, revertOf } = await grantSession();
  await callModule("removeSession", id);
  expect(await revertOf(deposit(1n))).toEqual({ errorName: "InvalidPermissionId", args: [id] });
});

test("uninstalling the module ends the session, and installing it again does not revive it", async () => {
  const { account, id, signedBy, deposit, revertOf } = await grantSession();

  await sendOperation(client, account, [{ to: account.address, data: encodeUninstallModule(module) }]);
  expect(await isModuleInstalled(client, account.address, module)).toBe(false);
  expect(await refusalOf(client, await buildOperation(signedBy(sessionKey), [deposit(1n)]))).toMatch(/^AA2[34]/);

  await sendOperation(client, account, [{ to: account.address, data: encodeInstallModule(module) }]);
  expect(await revertOf(deposit(1n))).toEqual({ errorName: "InvalidPermissionId", args: [id] });
});
