// The common shape holds for every peer, so that a test of a module can rely on it.
import { pad } from "viem";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { addresses } from "../../ts/bindings/addresses.js";
import { deployments } from "../../ts/bindings/deployments.js";
import { startChain, type TestChain } from "../support/stack.js";
import { compileFixture } from "./artifacts.js";
import { type AnvilClient, addressFor, connect, deploy, keyFor } from "./client.js";
import { isModuleInstalled } from "./erc7579.js";
import { buildOperation, fundDeposit, type OperationSender, refusalOf, sendOperation } from "./operations.js";
import { PEER_ANVIL_ARGS, type PeerAccount, toSender } from "./peer.js";
import { peers } from "./peers.js";

const [owner, secondOwner] = ["owner", "second owner"].map(keyFor);
const recordingExecutor = compileFixture("RecordingExecutor");
const signerOf = (key) => (raw) => key.signMessage({ message: { raw } });

let chain: TestChain;
let client: AnvilClient;
beforeAll(async () => {
  chain = await startChain({ anvilArgs: PEER_ANVIL_ARGS });
  client = await connect(chain.rpcUrl);
});
afterAll(() => chain?.stop());

describe.each(peers)("$name", (peer) => {
  let account: PeerAccount;
  let sender: OperationSender;
  beforeAll(async () => {
    const validator = addresses.ownableValidator;
    const createAccount = await peer.deploy(client);
    account = await createAccount({ validator, installData: pad(owner.address), salt: 0n });
    sender = toSender(client, account, { validator, sign: signerOf(owner) });
    await fundDeposit(client, account.address);
    await client.setBalance({ address: account.address, value: 100n });
    await sendOperation(client, sender, [{ to: owner.address }]);
  });

  test("runs a batch", async () => {
    const calls = [1n, 2n].map((value) => ({ to: addressFor(`${peer.name} pays ${value}`), value }));
    await sendOperation(client, sender, calls);
    for (const { to, value } of calls) expect(await client.getBalance({ address: to })).toBe(value);
  });

  test("reports calls that revert", async () => {
    await expect(sendOperation(client, sender, [{ to: owner.address, value: 101n }])).rejects.toThrow("reverted with");
  });

  test("selects a second validator by its nonce key, until that is uninstalled", async () => {
    const { initCode } = deployments.find(({ address }) => address === addresses.ownableValidator);
    const validator = await deploy(client, { bytecode: initCode, salt: pad("0xc0") });
    const module = { type: "validator", address: validator, data: pad(secondOwner.address) };
    const refusalFor = async (key) => {
      const secondSender = toSender(client, account, { validator, sign: signerOf(key) });
      return refusalOf(client, await buildOperation(secondSender, [{ to: owner.address }]));
    };

    await sendOperation(client, sender, [account.installModule(module)]);
    expect(await refusalFor(secondOwner)).toBeUndefined();
    expect(await refusalFor(owner)).toBe("AA24 signature error");

    await sendOperation(client, sender, [await account.uninstallModule({ ...module, data: "0x" })]);
    expect(await refusalFor(secondOwner)).toMatch(/^AA2[34]/);
  });

  test("installs and uninstalls an executor, which receives its data unwrapped", async () => {
    const address = await deploy(client, recordingExecutor);
    const module = { type: "executor", address, data: "0x1234" };
    const lastData = () =>
      client.readContract({ address, abi: recordingExecutor.abi, functionName: "lastData", args: [account.address] });

    await sendOperation(client, sender, [account.installModule(module)]);
    expect(await isModuleInstalled(client, account.address, module)).toBe(true);
    expect(await lastData()).toBe("0x1234");

    await sendOperation(client, sender, [await account.uninstallModule({ ...module, data: "0x5678" })]);
    expect(await isModuleInstalled(client, account.address, module)).toBe(false);
    expect(await lastData()).toBe("0x5678");
  });
});
