import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, utimesSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { parseEther } from "viem";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { addresses } from "../../ts/bindings/addresses.js";
import { developmentKey } from "../../ts/cli/chain/developmentKeys.js";
import { createLocalBundlerClient, createLocalClients } from "../../ts/cli/chain/localClients.js";
import { launch, mortise, printedOperation, readStack, temporaryFolder } from "./launch.js";
import { listeningAddresses, processTree, survivors } from "./processes.js";

vi.setConfig({ testTimeout: 180_000 });

const recipient = "0x00000000000000000000000000000000000a11ce";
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

describe("a running stack", () => {
  test("lands an operation, describes itself, and keeps its folder to itself", async () => {
    const dataDir = join(temporaryFolder(), "new", "data folder");
    // Settings meant for some other bundler must not reach ours.
    const dev = await startDev(dataDir, { env: { ...process.env, ALTO_BUNDLE_MODE: "manual" } });
    const { stack, publicClient, bundlerClient } = dev;

    const receipt = await bundlerClient.getUserOperationReceipt({ hash: printedOperation(dev) });
    expect(receipt.success).toBe(true);
    expect(await publicClient.getCode({ address: receipt.sender })).toBeDefined();
    const [, paid] = /0\.01 ETH to (0x\w{40})/.exec(dev.printed.stdout);
    expect(await publicClient.getBalance({ address: paid })).toBe(parseEther("0.01"));

    expect(stack).toMatchObject({ chainId: await publicClient.getChainId(), contracts: addresses });
    for (const address of Object.values(addresses)) expect(await publicClient.getCode({ address })).toBeDefined();
    for (const url of [stack.rpcUrl, stack.bundlerUrl, stack.serverUrl]) expect(dev.printed.stdout).toContain(url);
    expect(await bundlerClient.getSupportedEntryPoints()).toEqual([addresses.entryPoint, addresses.entryPointV08]);
    expect(await (await fetch(`${stack.serverUrl}/health`)).json()).toEqual({ status: "ok" });

    await expectRefusal(launchDev(dataDir), `Another stack (process ${dev.pid}) is using`);
    expect(await readStack(dev, dataDir)).toEqual(stack);
  });

  test.runIf(process.platform === "linux")("listens on loopback and nowhere else", async () => {
    const { stack, processes } = await startDev(temporaryFolder());
    const advertised = [stack.rpcUrl, stack.bundlerUrl, stack.serverUrl].map((url) => `127.0.0.1:${new URL(url).port}`);
    expect(processes.flatMap(({ pid }) => listeningAddresses(pid)).sort()).toEqual(advertised.sort());
  });

  test.each([
    ["anvil", /^\S*anvil /, /anvil stopped unexpectedly.*last output:\n.*eth_/s],
    ["the bundler", /^\S+ --require/, /\(Alto\) stopped unexpectedly.*last output:\n.*Listening on/s],
  ])("stops with the log of %s when that dies", async (_, command, message) => {
    const dataDir = temporaryFolder();
    const dev = await startDev(dataDir);
    const child = dev.processes.find((candidate) => command.test(candidate.command));
    process.kill(child.pid, "SIGKILL");

    expect(await dev.ended).toMatchObject({ code: 1, stderr: expect.stringMatching(message) });
    await expect.poll(() => survivors(dev.processes), eventually).toEqual([]);
    expect(existsSync(join(dataDir, "stack.json"))).toBe(false);
  });
});

describe("stopping and starting again", () => {
  test("every signal saves the chain and leaves nothing running", async () => {
    const dataDir = temporaryFolder();
    const ways = [
      (pid) => process.kill(-pid, "SIGINT"),
      (pid) => process.kill(pid, "SIGINT"),
      (pid) => process.kill(pid, "SIGTERM"),
      (pid) => process.kill(pid, "SIGHUP"),
    ];
    const operations = [];
    let balance = 0n;
    for (const stop of ways) {
      const dev = await startDev(dataDir);
      if (operations.length > 0) expect(dev.printed.stderr).toContain("0 of them new");
      operations.push(printedOperation(dev));
      for (const hash of operations) {
        expect(await dev.bundlerClient.getUserOperationReceipt({ hash })).toMatchObject({ success: true });
      }
      expect(await dev.publicClient.getBalance({ address: recipient })).toBe(balance);
      // This mines no block, so only the save on stopping can keep it.
      await dev.testClient.setBalance({ address: recipient, value: ++balance });

      stop(dev.pid);
      expect((await dev.ended).code).toBe(0);
      await expect.poll(() => survivors(dev.processes), eventually).toEqual([]);
      expect(readdirSync(dataDir).sort()).toEqual(["chain.json", "mortise-format.json"]);
    }
  });

  test("kill -9 leaves nothing running, and the next start resumes the chain", async () => {
    const dataDir = temporaryFolder();
    const first = await startDev(dataDir);
    await first.testClient.increaseTime({ seconds: 86_400 });
    const hash = await first.walletClient.sendTransaction({ to: recipient, value: 7n });
    const { blockNumber } = await first.publicClient.waitForTransactionReceipt({ hash });
    await expect.poll(() => readFileSync(join(dataDir, "chain.json"), "utf8").includes(hash), eventually).toBe(true);
    process.kill(first.pid, "SIGKILL");
    await expect.poll(() => survivors(first.processes), eventually).toEqual([]);

    const second = launchDev(dataDir);
    await second.waitForOutput("[1/4]");
    expect(existsSync(join(dataDir, "stack.json"))).toBe(false);
    const { rpcUrl } = await readStack(second, dataDir);
    const { publicClient, testClient } = await createLocalClients(rpcUrl, developmentKey(0));
    expect(await publicClient.getBalance({ address: recipient })).toBe(7n);
    expect(await publicClient.getTransactionReceipt({ hash })).toMatchObject({ status: "success", blockNumber });
    await testClient.mine({ blocks: 1 });
    const [saved, latest] = await Promise.all([publicClient.getBlock({ blockNumber }), publicClient.getBlock()]);
    expect((await publicClient.getBlock({ blockNumber: blockNumber + 1n })).parentHash).toBe(saved.hash);
    expect(latest.timestamp).toBeGreaterThanOrEqual(saved.timestamp);
  });

  test("Ctrl-C at any step of start-up leaves nothing running, and a folder that still starts", async () => {
    const dataDir = temporaryFolder();
    for (const step of ["[1/4]", "Deploying entryPointV08", "[3/4]"]) {
      const dev = launchDev(dataDir);
      await dev.waitForOutput(step);
      const processes = processTree(dev.pid);
      process.kill(-dev.pid, "SIGINT");

      expect((await dev.ended).code).toBe(0);
      await expect.poll(() => survivors(processes), eventually).toEqual([]);
      expect(existsSync(join(dataDir, "stack.json"))).toBe(false);
    }

    // A claim from before the last reboot does not count, though its process id is in use again.
    const oldClaim = join(dataDir, `${process.pid}.mortise-lock`);
    writeFileSync(oldClaim, "");
    utimesSync(oldClaim, 1, 1);
    expect((await startDev(dataDir)).stack.contracts).toEqual(addresses);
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
