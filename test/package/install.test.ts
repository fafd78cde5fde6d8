import { execFile } from "node:child_process";
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { getAddress } from "viem";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { addresses } from "../../ts/bindings/addresses.js";
import { developmentKey } from "../../ts/cli/chain/developmentKeys.js";
import { createLocalBundlerClient, createLocalClients } from "../../ts/cli/chain/localClients.js";
import { entryPoints } from "../../ts/cli/deploy/entryPoints.js";
import { planUniswap } from "../../ts/cli/dev/wallet/uniswap.js";
import { launch, printedOperation, readStack, root } from "../cli/launch.js";
import { processTree, survivors } from "../cli/processes.js";

const scratch = mkdtempSync(join(tmpdir(), "mortise-package-"));
afterAll(() => rmSync(scratch, { recursive: true, force: true, maxRetries: 5 }));

// npm puts this repository's own tools on the path, and a user has none of them.
const PATH = process.env.PATH.split(":")
  .filter((folder) => !folder.includes("node_modules"))
  .join(":");
const env = { ...process.env, PATH, NODE_PATH: "" };

async function run(cwd, command, ...args) {
  try {
    return (await promisify(execFile)(command, args, { cwd, env, maxBuffer: 2 ** 26 })).stdout;
  } catch (error) {
    throw new Error(`${error.message}\n${error.stdout}`);
  }
}

const install = (cwd, ...specs) => run(cwd, "npm", "install", "--prefer-offline", "--no-audit", "--no-fund", ...specs);
const npx = (cwd, ...args) => run(cwd, "npx", "--no", "--", ...args);

async function tarball() {
  const name = await run(root, "npm", "pack", "--silent", "--pack-destination", scratch);
  return join(scratch, name.trim());
}

/** A repository of the work tree as it stands, so that uncommitted changes are tested too. */
async function gitUrl() {
  const repository = join(scratch, "repository");
  const files = await run(root, "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard");
  for (const file of files.split("\0").filter((file) => file && existsSync(join(root, file)))) {
    cpSync(join(root, file), join(repository, file));
  }
  const identity = ["-c", "user.name=Test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"];
  await run(repository, "git", "init");
  await run(repository, "git", "add", ".");
  await run(repository, "git", ...identity, "commit", "--message", "Snapshot");
  return `git+${pathToFileURL(repository)}`;
}

function lockedVersion(name) {
  return `${name}@${JSON.parse(readFileSync(join(root, "node_modules", name, "package.json"), "utf8")).version}`;
}

// Inline, because forge would try to compile a .sol file anywhere under test/.
const accountOpener = `// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {MortiseAccountFactory} from "mortise/contracts/account/MortiseAccountFactory.sol";
import {OwnableValidator} from "mortise/contracts/validators/OwnableValidator.sol";

contract OwnValidator is OwnableValidator {}

contract AccountOpener {
    MortiseAccountFactory private immutable factory;
    mapping(address owner => address) public accounts;

    constructor(MortiseAccountFactory factory_) {
        factory = factory_;
    }

    function open() external {
        accounts[msg.sender] = factory.createAccount(msg.sender, 0);
    }
}
`;

const esModule = `import { toMortiseAccount } from "mortise";
import { addresses, MortiseAccountFactory__factory } from "mortise/bindings";
import { createConfig, useSendCalls } from "mortise/react";
import { createApp } from "mortise/server";

// @ts-expect-error: an account needs a client and an owner.
export const incomplete = () => toMortiseAccount({});
// @ts-expect-error: a configuration needs a server and a chain.
export const unconfigured = () => createConfig({});
export const usePay = () => useSendCalls({}).sendCalls;

const { status } = await createApp().request("/health");
console.log(status, MortiseAccountFactory__factory.connect(addresses.factory).target);
`;

/** Follows the lines that load `reactImports`, as either kind of module. */
const renderOnServer = `
const chain = { id: 1, nativeCurrency: { name: "Ether", symbol: "ETH", decimals: 18 } };
const config = createConfig({ url: "http://127.0.0.1:1", apiKey: "unused", chain });
const Status = () => createElement("p", null, useSignerStatus().status);
console.log(renderToString(createElement(MortiseProvider, { config }, createElement(Status))));
`;
const reactImports = {
  "mortise/react": "createConfig, MortiseProvider, useSignerStatus",
  react: "createElement",
  "react-dom/server": "renderToString",
};

describe.each([
  ["npm pack", tarball],
  ["a git URL", gitUrl],
])("installed in an empty folder from %s", (_, source) => {
  const cwd = mkdtempSync(join(scratch, "project-"));
  const launchDev = () => launch(["npx", "--no", "--", "mortise", "dev", "--port", "0"], { cwd, env });
  beforeAll(async () => void (await install(cwd, "--prefix", cwd, await source())));

  test("npx mortise dev lands a sponsored operation, serves the wallet, and stops on Ctrl-C", async () => {
    const dev = launchDev();
    const { rpcUrl, bundlerUrl, serverUrl, contracts, paymasters } = await readStack(dev, join(cwd, ".mortise"));
    const { publicClient } = await createLocalClients(rpcUrl, developmentKey(0));
    const bundlerClient = createLocalBundlerClient(bundlerUrl, publicClient);
    const receipt = await bundlerClient.getUserOperationReceipt({ hash: printedOperation(dev) });
    expect(receipt.success).toBe(true);
    expect(getAddress(receipt.paymaster)).toBe(paymasters.verifyingPaymaster);
    expect(contracts).toEqual(addresses);

    const page = await (await fetch(serverUrl)).text();
    const script = await fetch(new URL(/src="(\/assets\/[^"]+\.js)"/.exec(page)[1], serverUrl));
    expect([script.status, script.headers.get("content-type")]).toEqual([200, expect.stringContaining("javascript")]);
    // These tests run with NODE_ENV=test, and so did the build.
    expect(await script.text()).not.toContain("Download the React DevTools");
    expect((await (await fetch(`${serverUrl}/wallet/config.json`)).json()).markets).toHaveLength(2);

    const processes = processTree(dev.pid);
    process.kill(-dev.pid, "SIGINT");
    await expect.poll(() => survivors(processes), { timeout: 30_000 }).toEqual([]);
  });

  test("the package holds no test, and no bytecode of the EntryPoints or Uniswap", () => {
    const files = readdirSync(join(cwd, "node_modules/mortise/dist"), { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile())
      .map((entry) => join(entry.parentPath, entry.name));
    const samples = [...entryPoints, ...Object.values(planUniswap())].map(({ initCode }) =>
      initCode.slice(10_000, 10_400),
    );
    expect(files.length).toBeGreaterThan(0);
    expect(files.filter((file) => file.includes(".test."))).toEqual([]);
    expect(files.filter((file) => samples.some((sample) => readFileSync(file, "utf8").includes(sample)))).toEqual([]);
  });

  test("CommonJS loads the server", async () => {
    expect(await run(cwd, "node", "--print", 'typeof require("mortise/server").openServer')).toBe("function\n");
  });

  describe("with React beside it", () => {
    const react = ["react", "react-dom", "@types/react", "@tanstack/react-query"];
    beforeAll(async () => void (await install(cwd, "--save-dev", ...react.map(lockedVersion))));

    test.each([
      ["esm", "mjs", ([from, names]) => `import { ${names} } from "${from}";`],
      ["cjs", "cjs", ([from, names]) => `const { ${names} } = require("${from}");`],
    ])("the %s build of mortise/react is a client module, and renders on a server", async (build, ending, toImport) => {
      const index = readFileSync(join(cwd, "node_modules/mortise/dist", build, "react/index.js"), "utf8");
      expect(index).toMatch(/^("use strict";\s+)?"use client";/);
      // Next.js refuses it in a client module.
      expect(index).not.toContain("export *");
      writeFileSync(
        join(cwd, `render.${ending}`),
        Object.entries(reactImports).map(toImport).join("\n") + renderOnServer,
      );
      expect(await run(cwd, "node", `render.${ending}`)).toBe("<p>INITIALIZING</p>\n");
    });
  });

  // Both ways install the same files, so the slower tests use one.
  if (source !== tarball) return;

  test.each(["@pimlico/alto", "@foundry-rs", "account-abstraction-v07"])(
    "dev says when %s is missing",
    async (name) => {
      const [folder, aside] = [join(cwd, "node_modules", name), join(cwd, "set-aside")];
      renameSync(folder, aside);
      onTestFinished(() => renameSync(aside, folder));
      const dev = launch(["npx", "--no", "--", "mortise", "dev", "--port", "0", "--data-dir", "unused"], { cwd, env });
      expect(await dev.ended).toMatchObject({
        code: 1,
        stderr: expect.stringContaining(`optional dependency ${name}`),
      });
    },
  );

  test("dev goes on without Uniswap, and says so", async () => {
    const [folder, aside] = [join(cwd, "node_modules/@uniswap"), join(cwd, "set-aside")];
    renameSync(folder, aside);
    onTestFinished(() => renameSync(aside, folder));
    const dev = launchDev();
    const { serverUrl } = await readStack(dev, join(cwd, ".mortise"));
    expect(dev.printed.stderr).toMatch(/warning: .*optional dependency @uniswap\/v3-core/);
    expect(await (await fetch(`${serverUrl}/wallet/config.json`)).json()).toMatchObject({ markets: [] });
  });

  describe("with Hardhat and TypeScript as well", () => {
    const tools = ["hardhat", "@nomicfoundation/hardhat-ethers", "solc", "ts-node", "typescript", "@types/node"];
    beforeAll(async () => void (await install(cwd, "--save-dev", ...tools.map(lockedVersion))));

    test("a CommonJS Hardhat project uses the Solidity, the bindings and the SDK", async () => {
      cpSync(join(root, "test/package/hardhatProject"), cwd, { recursive: true });
      mkdirSync(join(cwd, "contracts"));
      writeFileSync(join(cwd, "contracts/AccountOpener.sol"), accountOpener);
      await readStack(launchDev(), join(cwd, ".mortise"));

      await npx(cwd, "tsc");
      expect(await npx(cwd, "hardhat", "run", "scripts/openAccount.ts", "--network", "mortise")).toMatch(/Opened 0x/);
    });

    test("an ES module imports every entry point, with types", async () => {
      const folder = join(cwd, "esm");
      mkdirSync(folder);
      writeFileSync(join(folder, "main.mts"), esModule);
      await npx(cwd, "tsc", "--strict", "--skipLibCheck", "--module", "nodenext", "esm/main.mts");
      expect(await run(folder, "node", "main.mjs")).toBe(`200 ${addresses.factory}\n`);
    });
  });
});
