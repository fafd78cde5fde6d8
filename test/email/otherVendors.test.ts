// Email recovery on ERC-7579 accounts that we did not write.
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { addresses } from "../../ts/bindings/addresses.js";
import { deployments } from "../../ts/bindings/deployments.js";
import * as sdk from "../../ts/sdk/index.js";
import { kernel } from "../peers/accounts/kernel.js";
import { nexus } from "../peers/accounts/nexus.js";
import { referenceAccount } from "../peers/accounts/reference.js";
import { safe } from "../peers/accounts/safe.js";
import { type AnvilClient, type Call, connect, deploy, keyFor, transact } from "../peers/client.js";
import { buildOperation, fundDeposit, refusalOf, sendOperation } from "../peers/operations.js";
import { PEER_ANVIL_ARGS, type Peer, toSender } from "../peers/peer.js";
import { createPasskey } from "../support/passkeys.js";
import { startChain, type TestChain } from "../support/stack.js";
import { createEmailGuardian } from "./guardian.js";

const [lost, found] = [keyFor("lost"), keyFor("found")];
const aCall = [{ to: found.address }];
const executor = { type: "executor", address: addresses.emailRecovery, data: "0x" } as const;

let chain: TestChain;
let client: AnvilClient;
let salt = 0n;
beforeAll(async () => {
  chain = await startChain({ anvilArgs: PEER_ANVIL_ARGS });
  client = await connect(chain.rpcUrl);
});
afterAll(() => chain?.stop());

async function create(peer: Peer, validator = addresses.ownableValidator) {
  const { initData: installData } = await sdk.toOwnableValidator({ owner: lost });
  const account = await (await peer.deploy(client))({ validator, installData, salt: salt++ });
  const signedBy = (key: typeof lost) =>
    toSender(client, account, { validator, sign: (raw) => key.signMessage({ message: { raw } }) });
  const run = (calls: Call[]) => sendOperation(client, signedBy(lost), calls);
  await fundDeposit(client, account.address);
  await run(aCall);
  const guardian = createEmailGuardian(client, account.address);
  const enable = (changes = {}) => sdk.getEnableEmailRecoveryCalls(client, { ...guardian.settings, ...changes });
  // Leaves out `trustedKeys`, whose calls would fail in any account that has no guardians.
  const enableWithCurator = () => enable({ trustedKeys: [], curator: found.address });
  return { account, target: { account: account.address }, signedBy, run, guardian, enable, enableWithCurator };
}

describe.each([nexus, referenceAccount, safe, kernel])("on $name", (peer) => {
  test("REC-8: the new owner sends an operation, and the old one cannot", async () => {
    const { account, signedBy, run, guardian, enable } = await create(peer);
    if (peer === kernel) await run([account.installModule(executor)]);
    await run(await enable());
    await transact(client, await guardian.accept());
    await expect(guardian.vote(createPasskey())).rejects.toThrow("Only a Mortise account");

    const { request, call } = await guardian.vote(found.address);
    await transact(client, call);
    await transact(client, await sdk.getCompleteEmailRecoveryCall(client, request));
    await sendOperation(client, signedBy(found), aCall);
    expect(await refusalOf(client, await buildOperation(signedBy(lost), aCall))).toBe("AA24 signature error");
  });
});

test("an account that wraps install data does not seem to enrol while it has no guardians", async () => {
  const { run, enableWithCurator } = await create(kernel);
  await expect(run(await enableWithCurator())).rejects.toThrow("reverted");
});

test("an account that a recovery could not change is refused at enrolment", async () => {
  const ours = deployments.find(({ address }) => address === addresses.ownableValidator);
  const another = await deploy(client, { bytecode: ours.initCode, salt: `0x${"01".repeat(32)}` });
  const { run, enableWithCurator } = await create(nexus, another);
  const failure = await run(await enableWithCurator()).catch(({ message }) => message);
  expect(sdk.decodeRevertReason(/with (0x\w+)/.exec(failure)?.[1])?.name).toBe("OwnableValidatorNotInstalled");
});

test("removal is left to the vendor's own call, which wipes the guardians", async () => {
  const { account, target, run, enable } = await create(nexus);
  await run(await enable());
  await expect(sdk.getDisableEmailRecoveryCalls(client, target)).rejects.toThrow("vendor's client");
  await run([await account.uninstallModule(executor)]);
  expect(await sdk.getEmailRecovery(client, target)).toBeUndefined();
});
