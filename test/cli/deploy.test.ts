import { once } from "node:events";
import { createServer } from "node:http";
import { parseEther } from "viem";
import { generatePrivateKey, privateKeyToAddress } from "viem/accounts";
import { describe, expect, onTestFinished, test } from "vitest";
import { addresses } from "../../ts/bindings/addresses.js";
import { developmentKey } from "../../ts/cli/chain/developmentKeys.js";
import { create2Deployer, keylessSender } from "../../ts/cli/deploy/create2Deployer.js";
import { startChain } from "../support/stack.js";
import { launch, mortise, temporaryFolder } from "./launch.js";

const fundedKey = developmentKey(0);
const withoutDeployer = ["--disable-default-create2-deployer"];

const withKey = (key) => ({ env: { ...process.env, MORTISE_DEPLOYER_KEY: key } });
const deploy = (rpcUrl, key = fundedKey) => launch([...mortise, "deploy", "--rpc-url", rpcUrl], withKey(key)).ended;

function forgeScript(rpcUrl, script = "script/Deploy.s.sol") {
  const command = ["scripts/forge.cjs", "script", script, "--rpc-url", rpcUrl, "--broadcast"];
  return launch(command, { env: { ...withKey(fundedKey).env, FOUNDRY_BROADCAST: temporaryFolder() } }).ended;
}

async function emptyChain(anvilArgs = []) {
  const chain = await startChain({ deploy: "nothing", anvilArgs });
  onTestFinished(chain.stop);
  return chain;
}

async function serve(handler) {
  const server = createServer(handler).listen(0, "127.0.0.1");
  onTestFinished(() => void server.close());
  await once(server, "listening");
  return { server, host: `127.0.0.1:${server.address().port}` };
}

const readCode = ({ publicClient }) =>
  Promise.all(Object.values(addresses).map((address) => publicClient.getCode({ address })));

function expectRefusal({ code, stdout, stderr }, message) {
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect({ code, stdout }).toEqual({ code: 1, stdout: "" });
}

test("forge and the command line deploy the same code, and neither sends anything again", async () => {
  const [byForge, byCli] = [await emptyChain(), await emptyChain()];
  expect(await forgeScript(byForge.rpcUrl)).toMatchObject({ code: 0 });
  expect((await byForge.publicClient.getBlock()).gasLimit).toBe(200_000_000n);
  const { code, stdout, stderr } = await deploy(byCli.rpcUrl);
  expect(code).toBe(0);
  expect(JSON.parse(stdout)).toEqual(addresses);
  expect(stderr).toContain(`Deploying factory at ${addresses.factory}`);
  expect(stderr).not.toContain(fundedKey.slice(2));

  const deployed = await readCode(byCli);
  expect(deployed).not.toContain(undefined);
  expect(await readCode(byForge)).toEqual(deployed);

  for (const { rpcUrl, publicClient, walletClient } of [byForge, byCli]) {
    const sent = () => publicClient.getTransactionCount({ ...walletClient.account, blockTag: "pending" });
    expect(await sent()).toBe(deployed.length);
    expect(await deploy(rpcUrl)).toMatchObject({ code: 0, stdout });
    expect(await forgeScript(rpcUrl)).toMatchObject({ code: 0 });
    expect(await sent()).toBe(deployed.length);
  }
}, 600_000);

test("the extensions' script deploys only the registry and its modules, and only once", async () => {
  const chain = await emptyChain();
  // The plan has the account and its hooks first, and ends with the registry.
  const names = Object.keys(addresses);
  const expected = names.slice(names.indexOf("nativeTransferRule"));
  for (const _ of ["deploys", "finds them deployed"]) {
    const { code, stdout } = await forgeScript(chain.rpcUrl, "script/DeployExtensions.s.sol");
    expect({ code, stdout }).toEqual({ code: 0, stdout: expect.stringContaining(addresses.extensionRegistry) });
    const codes = await readCode(chain);
    expect(Object.keys(addresses).filter((_, index) => codes[index])).toEqual(expected);
    expect(await chain.publicClient.getTransactionCount(chain.walletClient.account)).toBe(expected.length);
  }
}, 600_000);

test("deploys on a Cancun chain that lacks the CREATE2 deployer, with a key pasted without 0x", async () => {
  const chain = await emptyChain([...withoutDeployer, "--hardfork", "cancun"]);
  expect(await chain.publicClient.getCode({ address: create2Deployer })).toBeUndefined();
  expect(await deploy(chain.rpcUrl, ` ${fundedKey.slice(2).toUpperCase()}\r\n`)).toMatchObject({ code: 0 });
  expect(await readCode(chain)).not.toContain(undefined);
});

test("names a key that runs out of funds, and continues once it has more", async () => {
  const chain = await emptyChain();
  const key = generatePrivateKey();
  const address = privateKeyToAddress(key);
  expectRefusal(await deploy(chain.rpcUrl, key), `The deployer ${address} has 0 ETH and needs`);

  await chain.testClient.setBalance({ address, value: parseEther("0.012") });
  expectRefusal(await deploy(chain.rpcUrl, key), "Fund it and run the command again");
  expect(await chain.publicClient.getCode({ address: addresses.entryPoint })).toBeDefined();

  await chain.testClient.setBalance({ address, value: parseEther("1") });
  expect(await deploy(chain.rpcUrl, key)).toMatchObject({ code: 0 });
  expect(await chain.publicClient.getTransactionCount({ address })).toBe(Object.keys(addresses).length);
});

describe("sends nothing to", () => {
  test.each([
    ["a chain without Cancun", ["--hardfork", "shanghai"], "lacks the Cancun upgrade"],
    ["a chain too dear for the CREATE2 deployer", [...withoutDeployer, "--base-fee", "200000000000"], "200 gwei"],
  ])("%s", async (_, anvilArgs, message) => {
    const { rpcUrl, publicClient } = await emptyChain(anvilArgs);
    expectRefusal(await deploy(rpcUrl), message);
    expect(await publicClient.getBlockNumber()).toBe(0n);
  });

  test("a chain that refuses the CREATE2 deployer's transaction", async () => {
    const { rpcUrl, publicClient } = await emptyChain(withoutDeployer);
    const { host } = await serve(async (request, response) => {
      const body = Buffer.concat(await request.toArray()).toString();
      const error = { code: -32000, message: "only replay-protected (EIP-155) transactions allowed over RPC" };
      const headers = { "content-type": "application/json" };
      response.end(
        body.includes("2".repeat(64))
          ? JSON.stringify({ jsonrpc: "2.0", id: JSON.parse(body).id, error })
          : await (await fetch(rpcUrl, { method: "POST", headers, body })).text(),
      );
    });
    expectRefusal(await deploy(`http://${host}`), "only replay-protected");
    expect(await publicClient.getBalance({ address: keylessSender })).toBe(0n);
  });
});

describe("explains, without repeating a secret,", () => {
  const secretUrl = (host) => `http://alice:hunter2@${host}/v2/path-secret?key=query-secret`;
  const secrets = /alice|hunter2|path-secret|query-secret/;

  test.each([
    ["an empty key", "", "MORTISE_DEPLOYER_KEY is not set"],
    ["a short key", fundedKey.slice(0, -1), "but it has 63 digits"],
    ["a quoted key", `"${fundedKey}"`, "but it has other characters"],
    ["a key out of range", `0x${"f".repeat(64)}`, "is not a private key"],
  ])("%s", async (_, key, message) => {
    const { host } = await serve((_, response) => response.end());
    const result = await deploy(`http://${host}`, key);
    expectRefusal(result, message);
    expect(result.stderr).not.toMatch(/[0-9a-f]{16}/);
  });

  test("a key passed as an option", async () => {
    const result = await launch([...mortise, "deploy", "--rpc-url=unused", `--private-key=${fundedKey}`]).ended;
    expectRefusal(result, "unknown option '--private-key'");
    expect(result.stderr).not.toContain(fundedKey.slice(2));
  });

  test("a URL that is not HTTP", async () => {
    const result = await deploy("127.0.0.1/v2/path-secret");
    expectRefusal(result, "must be a URL that starts with http");
    expect(result.stderr).not.toMatch(secrets);
  });

  test("a node that is not running", async () => {
    const { server, host } = await serve(() => {});
    await once(server.close(), "close");
    const result = await deploy(secretUrl(host));
    expectRefusal(result, `Cannot reach http://${host}: connect ECONNREFUSED`);
    expect(result.stderr).not.toMatch(secrets);
  });

  test.each([
    ["a web page", 200, () => "<html></html>", "not as an Ethereum JSON-RPC node"],
    ["some other JSON", 200, () => '{"status":"ok"}', "not as an Ethereum JSON-RPC node"],
    ["an HTTP error", 401, (path) => `no access to ${path}`, "HTTP status 401"],
    ["a JSON-RPC error", 200, (path) => JSON.stringify({ error: { code: 1, message: `bad key ${path}` } }), "bad key"],
  ])("%s", async (_, status, body, message) => {
    const { host } = await serve((request, response) => response.writeHead(status).end(body(request.url)));
    const result = await deploy(secretUrl(host));
    expectRefusal(result, message);
    expect(result.stderr).not.toMatch(secrets);
  });
});
