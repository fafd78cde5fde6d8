// SessionKeyValidator on accounts that we did not write, through the real EntryPoint 0.7.

import {
  type Address,
  concat,
  encodeFunctionData,
  erc20Abi,
  pad,
  parseAbi,
  parseEther,
  toFunctionSelector,
  zeroAddress,
} from "viem";
import { toPackedUserOperation } from "viem/account-abstraction";
import * as erc7739 from "viem/experimental/erc7739";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { contractCallRuleAbi, ownableValidatorAbi, sessionKeyValidatorAbi } from "../../ts/bindings/abis.js";
import { addresses } from "../../ts/bindings/addresses.js";
import { appendDeferredInstall, toTypedData } from "../../ts/sdk/deferred/deferredInstall.js";
import {
  compilePermissions,
  encodeSessionSignature,
  toGrantInstall,
  toRevokeAllSessionsCall,
  toRevokeSessionCall,
} from "../../ts/sdk/sessions/index.js";
import { forgeArtifact } from "../support/forgeArtifact.js";
import { startChain, type TestChain } from "../support/stack.js";
import { nexus } from "./accounts/nexus.js";
import { safe } from "./accounts/safe.js";
import { type AnvilClient, addressFor, connect, deploy, keyFor, transact } from "./client.js";
import { encodeExecute } from "./erc7579.js";
import { buildOperation, fundDeposit, hashOperation, refusalOf, sendOperation } from "./operations.js";
import { type AccountFactory, PEER_ANVIL_ARGS, toSender } from "./peer.js";

const AA24 = "AA24 signature error";
const ALLOWANCE = 100n;
const NO_QUIRK = 0;
const WILDCARD_FUNCTIONS = ["addOwner(address)", "installModule(uint256,address,bytes)"].map(toFunctionSelector);
const EXPIRY = 4_000_000_000;

const { ownableValidator, sessionKeyValidator } = addresses;
const [owner, sessionKey, stranger] = ["owner", "session key", "stranger"].map(keyFor);
const module = { type: "validator", address: sessionKeyValidator, data: "0x" };
const mintAbi = parseAbi(["function mint(address to, uint256 amount)"]);

const reverted = (errorName, ...args) => ({ errorName, args });
const exceeded = (asset, amount, left) => reverted("LimitExceeded", asset, amount, left);

let chain: TestChain;
let client: AnvilClient;
let token: Address;
let nextSalt = 0n;

beforeAll(async () => {
  chain = await startChain({ anvilArgs: PEER_ANVIL_ARGS });
  client = await connect(chain.rpcUrl);
  token = await deploy(client, { ...forgeArtifact("Tokens.sol", "QuirkyToken"), args: [NO_QUIRK] });
});
afterAll(() => chain?.stop());

/** The grant as an ERC-1271 signature of the account, through its OwnableValidator. */
async function signGrant(account, session, signer) {
  const install = toGrantInstall({ ...session, chainId: client.chain.id, epoch: 0, nonce: 0 });
  const typedData = toTypedData(install);
  const verifierDomain = { ...typedData.domain, salt: pad("0x") };
  const signature = await signer.sign({ hash: erc7739.hashTypedData({ ...typedData, verifierDomain }) });
  const wrapped = erc7739.wrapTypedDataSignature({ ...typedData, signature });
  return { ...install, signature: account.routeSignature(ownableValidator, wrapped) };
}

/** Safe7579 drops a validator's error, so once the EntryPoint has refused, the validator is asked for its reason. */
async function revertOfValidator(operation) {
  expect(await refusalOf(client, operation)).toBe("AA23 reverted");
  const error = await client
    .simulateContract({
      account: operation.sender,
      address: sessionKeyValidator,
      abi: [...sessionKeyValidatorAbi, ...contractCallRuleAbi],
      functionName: "validateUserOp",
      args: [toPackedUserOperation(operation), hashOperation(client, operation)],
    })
    .catch((error) => error);
  const { errorName, args } = error.cause.data;
  return { errorName, args };
}

describe.each([nexus, safe])("SessionKeyValidator on $name", (peer) => {
  let createAccount: AccountFactory;
  beforeAll(async () => {
    createAccount = await peer.deploy(client);
  });

  /** A new account with the validator installed, and a session that is not granted yet. */
  async function setUp() {
    const account = await createAccount({
      validator: ownableValidator,
      installData: pad(owner.address),
      salt: nextSalt++,
    });
    const { address } = account;
    await fundDeposit(client, address);
    await client.setBalance({ address, value: 1_000n });
    await transact(client, { to: token, data: encodeFunctionData({ abi: mintAbi, args: [address, 1_000n] }) });
    const ownerSender = toSender(client, account, {
      validator: ownableValidator,
      sign: (raw) => owner.signMessage({ message: { raw } }),
    });
    const asOwner = (call) => sendOperation(client, ownerSender, [call]);
    await asOwner({ to: stranger.address });
    await asOwner(account.installModule(module));

    const session = compilePermissions({
      account: address,
      key: sessionKey.address,
      expirySec: EXPIRY,
      periodsStartSec: 0,
      salt: pad("0x01", { size: 12 }),
      permissions: [
        { type: "erc20-token-transfer", data: { address: token, allowance: ALLOWANCE } },
        { type: "native-token-transfer", data: { allowance: ALLOWANCE } },
        { type: "functions-on-all-contracts", data: { functions: WILDCARD_FUNCTIONS } },
        { type: "gas-limit", data: { limit: parseEther("1") } },
      ],
    });

    function senderOf(calls, { key = sessionKey, grant = undefined } = {}) {
      const sign = async (raw) =>
        encodeSessionSignature(session, { calls, time: 1, keySignature: await key.signMessage({ message: { raw } }) });
      const callData = grant ? appendDeferredInstall(encodeExecute(calls), grant) : encodeExecute(calls);
      return {
        ...toSender(client, account, { validator: sessionKeyValidator, sign }),
        encodeCalls: async () => callData,
      };
    }
    const build = (calls, options) => buildOperation(senderOf(calls, options), calls);
    const recipient = addressFor(`recipient of ${address}`);
    return {
      account,
      session,
      recipient,
      asOwner,
      transfer: (amount) => ({
        to: token,
        data: encodeFunctionData({ abi: erc20Abi, functionName: "transfer", args: [recipient, amount] }),
      }),
      received: () =>
        client.readContract({ address: token, abi: erc20Abi, functionName: "balanceOf", args: [recipient] }),
      send: (calls, options = {}) => sendOperation(client, senderOf(calls, options), calls),
      refusal: async (calls, options = {}) => refusalOf(client, await build(calls, options)),
      revert: async (calls, options = {}) => revertOfValidator(await build(calls, options)),
    };
  }

  const grantOffChain = async ({ account, session }) => ({ grant: await signGrant(account, session, owner) });

  async function grantOnChain({ session, asOwner }) {
    const args = [session.id, sessionKey.address];
    const data = encodeFunctionData({ abi: sessionKeyValidatorAbi, functionName: "enableSession", args });
    await asOwner({ to: sessionKeyValidator, data });
    return {};
  }

  describe.each([
    ["off chain", grantOffChain],
    ["on chain", grantOnChain],
  ])("granted %s", (_, grant) => {
    async function usedSession() {
      const fixture = await setUp();
      const firstUse = await grant(fixture);
      await fixture.send([fixture.transfer(60n)], firstUse);
      return { ...fixture, firstUse };
    }

    test("SES-6: spends a token up to its limit and no further", async () => {
      const { send, revert, transfer, received } = await usedSession();
      expect(await revert([transfer(20n), transfer(21n)])).toEqual(exceeded(token, 21n, 20n));
      await send([transfer(20n), transfer(20n)]);
      expect(await received()).toBe(ALLOWANCE);
      expect(await revert([transfer(1n)])).toEqual(exceeded(token, 1n, 0n));
    });

    test("SES-6: spends the native coin up to its limit and no further", async () => {
      const { send, revert, recipient } = await usedSession();
      await send([{ to: recipient, value: ALLOWANCE }]);
      expect(await client.getBalance({ address: recipient })).toBe(ALLOWANCE);
      expect(await revert([{ to: recipient, value: 1n }])).toEqual(exceeded(zeroAddress, 1n, 0n));
    });

    test("SES-2: a wildcard reaches another contract, but not the account's own validator", async () => {
      const { send, revert, recipient } = await usedSession();
      const data = encodeFunctionData({
        abi: ownableValidatorAbi,
        functionName: "addOwner",
        args: [sessionKey.address],
      });
      await client.setCode({ address: recipient, bytecode: "0x00" });
      await send([{ to: recipient, data, value: 1n }]);
      expect(await client.getBalance({ address: recipient })).toBe(1n);
      expect(await revert([{ to: ownableValidator, data }])).toEqual(reverted("ProtectedTarget", ownableValidator));
    });

    test("gives AA24 for another key", async () => {
      const { refusal, transfer } = await usedSession();
      expect(await refusal([transfer(1n)], { key: stranger })).toBe(AA24);
    });

    test("SES-10: ends when it is revoked", async () => {
      const { session, asOwner, revert, transfer, firstUse } = await usedSession();
      await asOwner(toRevokeSessionCall(session));
      expect(await revert([transfer(1n)], firstUse)).toEqual(reverted("SessionIsRevoked", session.id));
    });

    test("MOD-5: does not come back with a reinstalled validator", async () => {
      const { account, session, asOwner, revert, transfer } = await usedSession();
      await asOwner(await account.uninstallModule(module));
      await asOwner(account.installModule(module));
      expect(await revert([transfer(1n)])).toEqual(reverted("UnknownSession", session.id));
    });
  });

  if (peer === safe) {
    test("SES-2: a wildcard does not reach the Safe7579 adapter, which stands in for the account", async () => {
      const fixture = await setUp();
      const { account, revert } = fixture;
      await grantOnChain(fixture);
      const [[adapter]] = await client.readContract({
        address: account.address,
        abi: parseAbi(["function getModulesPaginated(address start, uint256 size) view returns (address[], address)"]),
        args: [pad("0x01", { size: 20 }), 1n],
      });
      // The adapter takes the last 20 bytes for the sender.
      const { data } = account.installModule({ type: "executor", address: stranger.address, data: "0x" });
      const call = { to: adapter, data: concat([data, account.address]) };
      expect(await revert([call])).toEqual(reverted("ProtectedTarget", adapter));
    });
  }

  test("SES-1: refuses a session without a grant, or with one that the owner did not sign", async () => {
    const { account, session, revert, refusal, transfer } = await setUp();
    expect(await revert([transfer(1n)])).toEqual(reverted("UnknownSession", session.id));
    expect(await refusal([transfer(1n)], { grant: await signGrant(account, session, sessionKey) })).toBe(AA24);
  });

  test("SES-10: revoking voids a grant that is signed but unused", async () => {
    const fixture = await setUp();
    const { session, asOwner, revert, refusal, transfer } = fixture;
    const firstUse = await grantOffChain(fixture);
    expect(await refusal([transfer(1n)], firstUse)).toBeUndefined();

    await asOwner(toRevokeSessionCall(session));
    expect(await revert([transfer(1n)], firstUse)).toEqual(reverted("SessionIsRevoked", session.id));
    await asOwner(toRevokeAllSessionsCall());
    expect(await revert([transfer(1n)], firstUse)).toEqual(reverted("WrongEpoch", 0n, 1n));
  });
});
