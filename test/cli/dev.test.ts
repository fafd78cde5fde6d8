import { once } from "node:events";
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { getAddress, parseEther } from "viem";
import { privateKeyToAddress } from "viem/accounts";
import { afterAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { addresses } from "../../ts/bindings/addresses.js";
import { connectAdmin } from "../../ts/cli/admin/client.js";
import { developmentKey } from "../../ts/cli/chain/developmentKeys.js";
import { createLocalBundlerClient, createLocalClients } from "../../ts/cli/chain/localClients.js";
import { getPaymaster } from "../../ts/sdk/index.js";
import { toCaller } from "../server/backend.js";
import { call, postRpc, startUpstream } from "../server/servers.js";
import { randomKey } from "../support/accounts.js";
import { expectSponsoredDelegation } from "./alchemy.js";
import { launch, mortise, printedOperation, readStack, temporaryFolder } from "./launch.js";
import { listeningAddresses, processTree, survivors } from "./processes.js";

vi.setConfig({ testTimeout: 180_000 });

const eventually = { timeout: 30_000 };

const launchDev = (dataDir, port = "0", options = {}) =>
  launch([...mortise, "dev", "--port", port, "--data-dir", dataDir], options);

async function startDev(dataDir, options = {}) {
  const dev = launchDev(dataDir, "0", options);
  const stack = await readStack(dev, dataDir);
  const clients = await createLocalClients(stack.rpcUrl, developmentKey(0));
  const bundlerClient = createLocalBundlerClient(stack.bundlerUrl, clients.publicClient);
  return { ...dev, ...clients, stack, bundlerClient, processes: processTree(dev.pid) };
}

async function expectRefusal(dev, message) {
  const { code, stdout, stderr } = await dev.ended;
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect({ code, stdout }).toEqual({ code: 1, stdout: "" });
}

// A first start is slow, so these tests take turns with one folder. Only the first needs it to be new.
describe("a stack", () => {
  const parent = mkdtempSync(join(tmpdir(), "mortise-test-"));
  const dataDir = join(parent, "new", "data folder");
  afterAll(() => rmSync(parent, { recursive: true, force: true }));

  const administer = (...args) => launch([...mortise, ...args, "--data-dir", dataDir]).ended;

  test("leaves nothing running after Ctrl-C at any step of its first start", async () => {
    for (const step of ["[1/4]", "Deploying entryPointV08", "[3/4]"]) {
      const dev = launchDev(dataDir);
      await dev.waitForOutput(step);
      const processes = processTree(dev.pid);
      process.kill(-dev.pid, "SIGINT");

      expect((await dev.ended).code).toBe(0);
      await expect.poll(() => survivors(processes), eventually).toEqual([]);
      expect(existsSync(join(dataDir, "stack.json"))).toBe(false);
    }
  });

  test("lands a sponsored operation, describes itself, and keeps its folder and its ports to itself", async () => {
    // A claim from before the last reboot does not count, though its process id is in use again.
    const oldClaim = join(dataDir, `${process.pid}.mortise-lock`);
    mkdirSync(dataDir, { recursive: true });
    writeFileSync(oldClaim, "");
    utimesSync(oldClaim, 1, 1);
    // Settings meant for some other bundler or server must not reach ours.
    const other = await startUpstream();
    const env = { ...process.env, ALTO_BUNDLE_MODE: "manual", ALCHEMY_API_URL_ETH_MAINNET: other.url };
    const dev = await startDev(dataDir, { env });
    const { stack, publicClient, bundlerClient } = dev;

    const receipt = await bundlerClient.getUserOperationReceipt({ hash: printedOperation(dev) });
    expect(receipt.success).toBe(true);
    expect(getAddress(receipt.paymaster)).toBe(stack.paymasters.verifyingPaymaster);
    expect(await publicClient.getCode({ address: receipt.sender })).toBeDefined();
    const [, paid] = /0\.01 ETH to (0x\w{40})/.exec(dev.printed.stdout);
    expect(await publicClient.getBalance({ address: paid })).toBe(parseEther("0.01"));

    expect(stack).toMatchObject({ chainId: await publicClient.getChainId(), contracts: addresses });
    for (const address of Object.values(addresses)) expect(await publicClient.getCode({ address })).toBeDefined();
    expect(new Set(Object.values(stack.paymasters)).size).toBe(4);
    for (const paymaster of Object.values(stack.paymasters)) {
      const { staked, deposit } = await getPaymaster(publicClient, { paymaster });
      expect([staked, deposit > parseEther("50")]).toEqual([true, true]);
    }
    const urls = [stack.rpcUrl, stack.bundlerUrl, stack.serverUrl];
    for (const text of [...urls, stack.apiKey, stack.policyId]) expect(dev.printed.stdout).toContain(text);
    expect(statSync(join(dataDir, "stack.json")).mode & 0o077).toBe(0);
    expect(await bundlerClient.getSupportedEntryPoints()).toEqual([addresses.entryPoint, addresses.entryPointV08]);
    expect(await (await fetch(`${stack.serverUrl}/health`)).json()).toEqual({ status: "ok" });
    const proxied = await postRpc(stack.serverUrl, call(), { origin: "http://localhost:5173" });
    expect(Number(proxied.json.result)).toBe(stack.chainId);
    for (const index of [0, 1, 2, 3, 4, 5]) {
      expect(await publicClient.getTransactionCount({ address: privateKeyToAddress(developmentKey(index)) })).toBe(0);
    }
    expect(await (await fetch(`${stack.serverUrl}/fetch?key=ETH_USD`)).json()).toEqual({ data: expect.anything() });
    expect(await toCaller(stack.serverUrl, stack.apiKey).rpc("mortise_getSolanaFeePayer")).toEqual({
      address: stack.solana.feePayer,
      chains: ["solana:local"],
    });
    if (process.platform === "linux") {
      const listening = dev.processes.flatMap(({ pid }) => listeningAddresses(pid));
      const advertised = [...urls, stack.prices.url, stack.solana.rpcUrl].map((url) => new URL(url).host);
      // The other two speak SMTP: the mailbox and the server's inbox.
      const loopback = expect.stringMatching(/^127\.0\.0\.1:/);
      expect(listening.filter((address) => !advertised.includes(address))).toEqual([loopback, loopback]);
      expect(listening).toEqual(expect.arrayContaining(advertised));
    }
    expect(JSON.parse((await administer("keys", "list")).stdout).keys).toMatchObject([{ name: "mortise dev" }]);

    await expectRefusal(launchDev(dataDir), `Another stack (process ${dev.pid}) is using`);
    expect(await readStack(dev, dataDir)).toEqual(stack);
  });

  test("saves everything and leaves nothing running, at every signal", async () => {
    const ways = [
      (pid) => process.kill(-pid, "SIGINT"),
      (pid) => process.kill(pid, "SIGINT"),
      (pid) => process.kill(pid, "SIGTERM"),
      (pid) => process.kill(pid, "SIGHUP"),
    ];
    const { address } = randomKey();
    const operations = [];
    const credentials = new Set();
    let balance = 0n;
    for (const stop of ways) {
      const dev = await startDev(dataDir);
      if (operations.length > 0) expect(dev.printed.stderr).toContain("0 of them new");
      operations.push(printedOperation(dev));
      for (const hash of operations) {
        expect(await dev.bundlerClient.getUserOperationReceipt({ hash })).toMatchObject({ success: true });
      }
      credentials.add([dev.stack.apiKey, dev.stack.adminKey, dev.stack.policyId, dev.stack.solanaPolicyId].join());
      expect(await dev.publicClient.getBalance({ address })).toBe(balance);
      // This mines no block, so only the save on stopping can keep it.
      await dev.testClient.setBalance({ address, value: ++balance });

      stop(dev.pid);
      expect((await dev.ended).code).toBe(0);
      await expect.poll(() => survivors(dev.processes), eventually).toEqual([]);
      const kept = [".gitignore", "chain.json", "credentials.json", "database", "mailbox", "mortise-format.json"];
      expect(readdirSync(dataDir).filter((name) => !kept.includes(name))).toEqual([]);
    }
    expect(credentials.size).toBe(1);
  });

  test("resumes after kill -9 from the last save, though its database is ahead, and sponsors Alchemy's client", async () => {
    const chainFile = join(dataDir, "chain.json");
    const { address } = randomKey();
    const first = await startDev(dataDir);
    const keptCall = await expectSponsoredDelegation(first.stack);
    await first.testClient.increaseTime({ seconds: 86_400 });
    const hash = await first.walletClient.sendTransaction({ to: address, value: 7n });
    const { blockNumber } = await first.publicClient.waitForTransactionReceipt({ hash });
    await expect.poll(() => readFileSync(chainFile, "utf8").includes(hash), eventually).toBe(true);
    const lastSave = readFileSync(chainFile);
    const lostCall = await expectSponsoredDelegation(first.stack);
    process.kill(first.pid, "SIGKILL");
    await expect.poll(() => survivors(first.processes), eventually).toEqual([]);
    writeFileSync(chainFile, lastSave);

    const second = launchDev(dataDir);
    await second.waitForOutput("[1/4]");
    expect(existsSync(join(dataDir, "stack.json"))).toBe(false);
    const stack = await readStack(second, dataDir);
    const { publicClient, testClient } = await createLocalClients(stack.rpcUrl, developmentKey(0));
    expect(await publicClient.getBalance({ address })).toBe(7n);
    expect(await publicClient.getTransactionReceipt({ hash })).toMatchObject({ status: "success", blockNumber });
    await testClient.mine({ blocks: 1 });
    const [saved, latest] = await Promise.all([publicClient.getBlock({ blockNumber }), publicClient.getBlock()]);
    expect((await publicClient.getBlock({ blockNumber: blockNumber + 1n })).parentHash).toBe(saved.hash);
    expect(latest.timestamp).toBeGreaterThanOrEqual(saved.timestamp);

    const { rpc } = toCaller(stack.serverUrl, first.stack.apiKey);
    expect(await rpc("wallet_getCallsStatus", keptCall)).toMatchObject({ status: 200 });
    await expect(rpc("wallet_getCallsStatus", lostCall)).rejects.toMatchObject({ code: 5730 });
    await expectSponsoredDelegation(stack);
  });

  async function expectCrashReport(dev, command, message) {
    process.kill(dev.processes.find((child) => command.test(child.command)).pid, "SIGKILL");
    expect(await dev.ended).toMatchObject({ code: 1, stderr: expect.stringMatching(message) });
    await expect.poll(() => survivors(dev.processes), eventually).toEqual([]);
    expect(existsSync(join(dataDir, "stack.json"))).toBe(false);
  }

  test("stops with the log of a part that dies, and starts again with its key revoked and its policy off", async () => {
    const first = await startDev(dataDir);
    const admin = connectAdmin({ dataDir });
    const { keys } = await admin.request("GET", "/keys");
    await admin.request("DELETE", `/keys/${keys[0].id}`);
    await admin.request("PATCH", `/policies/${first.stack.policyId}`, { active: false });
    await expectCrashReport(first, /^\S+ --require/, /\(Alto\) stopped unexpectedly.*last output:\n.*Listening on/s);

    const second = await startDev(dataDir);
    expect(second.stack.apiKey).not.toBe(first.stack.apiKey);
    expect(second.printed.stdout).toContain("paid by the account, because the policy's rule active refused it");
    await expectCrashReport(second, /^\S*anvil /, /anvil stopped unexpectedly.*last output:\n.*eth_/s);
  });
});

describe("refuses", () => {
  test("a taken port", async () => {
    const occupant = createServer().listen(0, "127.0.0.1");
    onTestFinished(() => void occupant.close());
    await once(occupant, "listening");
    const { port } = occupant.address();
    await expectRefusal(launchDev(temporaryFolder(), `${port}`), `Port ${port} is already in use`);
  });

  test.each(["http", "65536", "-1", "80.5", ""])("the port %j", async (port) => {
    await expectRefusal(launchDev(temporaryFolder(), port), "A port is a whole number");
  });

  test("a data folder that is a file", async () => {
    const file = join(temporaryFolder(), "file");
    writeFileSync(file, "");
    await expectRefusal(launchDev(file), "it is a file");
  });

  test.each([
    ["chain.json", '{"block":{"number":"0x1', /chain\.json is damaged/],
    ["chain.json", "", /chain\.json is damaged/],
    ["chain.json", '{"some":"other file"}', /chain\.json is damaged/],
    ["credentials.json", "{}", /credentials\.json is damaged/],
    ["mortise-format.json", "null", /mortise-format\.json is damaged/],
    ["mortise-format.json", '\uFEFF{"version":2}', "gives format 2, and this Mortise reads format 1"],
  ])("%s holding %j, and leaves it as it is", async (name, contents, message) => {
    const dataDir = temporaryFolder();
    writeFileSync(join(dataDir, "mortise-format.json"), '{"version":1}');
    writeFileSync(join(dataDir, name), contents);
    await expectRefusal(launchDev(dataDir), message);
    expect(readFileSync(join(dataDir, name), "utf8")).toBe(contents);
  });

  test("a folder with somebody else's stack.json, and leaves it as it is", async () => {
    const dataDir = temporaryFolder();
    writeFileSync(join(dataDir, "stack.json"), "mine");
    await expectRefusal(launchDev(dataDir), "that Mortise did not write");
    expect(readFileSync(join(dataDir, "stack.json"), "utf8")).toBe("mine");
  });
});
