import { encodeAbiParameters, parseAbiParameters } from "viem";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { deployMock, randomAddress } from "../../../test/support/accounts.js";
import { startChain, type TestChain } from "../../../test/support/stack.js";
import { extensionRegistryAbi, mortiseAccountFactoryAbi } from "../../bindings/abis.js";
import { addresses } from "../../bindings/addresses.js";
import { encodeInstallModule, encodeUninstallModule } from "../configuration/modules.js";
import {
  encodeInstallExtension,
  encodeSetRegistry,
  encodeUninstallExtension,
  extensionKinds,
  getExtensionId,
  getInstalledExtensions,
  searchExtensions,
} from "./index.js";

let chain: TestChain;
beforeAll(async () => {
  chain = await startChain();
});
afterAll(() => chain?.stop());

const registry = { address: addresses.extensionRegistry, abi: extensionRegistryAbi };
const search = (parameters) => searchExtensions(chain.publicClient, parameters);
const installedOn = (address) => getInstalledExtensions(chain.publicClient, { address });
const names = (listings) => listings.map(({ name, version }) => `${name}@${version}`);
const mock = async (name) => (await deployMock(chain, name)).address;

async function mined(hash) {
  expect((await chain.publicClient.waitForTransactionReceipt({ hash: await hash })).status).toBe("success");
}

const write = (functionName, ...args) => mined(chain.walletClient.writeContract({ ...registry, functionName, args }));
const call = (to, data) => mined(chain.walletClient.sendTransaction({ to, data }));

async function list(path, { kind, ...recipe }, description = "") {
  const [vendor, category, name, version] = path.split("/");
  const [major, minor, patch] = version.split(".").map(Number);
  const filled = { entityId: 0, flags: 0, selectors: [], ...recipe, kind: extensionKinds.indexOf(kind) };
  await write("list", { vendor, category, name, version: { major, minor, patch } }, description, filled);
  return { vendor, category, name, version };
}

let salt = 0n;
async function createAccount() {
  const { request, result } = await chain.publicClient.simulateContract({
    address: addresses.factory,
    abi: mortiseAccountFactoryAbi,
    functionName: "createAccount",
    args: [chain.walletClient.account.address, salt++],
  });
  await mined(chain.walletClient.writeContract(request));
  return result;
}

describe("searchExtensions", () => {
  beforeAll(async () => {
    const recipe = { module: await mock("MockExecutor"), kind: "executor" };
    await list("acme/defi/swap/1.9.0", recipe, "Old words");
    await list("acme/defi/swap/1.10.0", recipe, "Swaps Tokens daily");
    await list("acme/defi/swap/1.2.11", recipe);
    await list("acme/tools/sweep/0.1.0", recipe);
    await list("rival/defi/swap/2.0.0", recipe);
  });

  test.each([
    [{ vendor: "acme" }, ["swap@1.10.0", "sweep@0.1.0"]],
    [{ vendor: "acme", name: "swap", versions: "all" }, ["swap@1.9.0", "swap@1.10.0", "swap@1.2.11"]],
    [{ category: "defi" }, ["swap@1.10.0", "swap@2.0.0"]],
    [{ text: " tokens ACME " }, ["swap@1.10.0"]],
    [{ text: "old words" }, []],
    [{ vendor: "nobody" }, []],
  ])("finds %j", async (query, expected) => {
    for (const pageSize of [undefined, 1, 2]) expect(names(await search({ ...query, pageSize }))).toEqual(expected);
  });

  test("agrees with getExtensionId", async () => {
    const listings = await search({ versions: "all" });
    expect(listings.length).toBeGreaterThan(5);
    expect(listings.map(getExtensionId)).toEqual(listings.map(({ id }) => id));
  });

  test.each([
    [{ vendor: "Acme" }, "`vendor` must be 1 to 32"],
    [{ versions: "newest" }, "`versions` must be"],
    [{ pageSize: 0 }, "`pageSize` must be"],
    [{ registry: addresses.factory }, "does not answer as an extension registry"],
    [{ registry: `0x${"12".repeat(20)}` }, "The extension registry is not deployed"],
  ])("refuses %j", (query, message) => expect(search(query)).rejects.toThrow(message));
});

test("every kind is installed, found from chain state and removed", async () => {
  const recipes = [
    { kind: "validator", module: await mock("MockValidator") },
    { kind: "executor", module: await mock("MockExecutor") },
    { kind: "handler", module: await mock("MockHandler"), flags: 0xfe, selectors: ["0x11111111", "0x22222222"] },
    { kind: "hook", module: await mock("MockHook") },
    { kind: "validation", module: await mock("Mock6900Validation"), entityId: 3, flags: 0x05 },
    { kind: "execution", module: await mock("Mock6900Execution") },
    { kind: "accountHook", module: await mock("Mock6900Hook"), entityId: 4, flags: 0x01 },
  ];
  const account = await createAccount();
  for (const [index, recipe] of recipes.entries()) {
    await call(account, encodeInstallExtension(await list(`kinds/all/n${index}/1.0.0`, recipe)));
  }
  // The same modules, in roles that the account has not given them.
  await list("kinds/other/entity/1.0.0", { ...recipes[4], entityId: 9 });
  await list("kinds/other/scope/1.0.0", { ...recipes[6], flags: 0x06 });
  await list("kinds/other/call/1.0.0", { ...recipes[2], flags: 0 });

  const { extensions, unlisted } = await installedOn(account);
  expect(extensions.toSorted((a, b) => a.name.localeCompare(b.name))).toMatchObject(
    recipes.map((recipe) => ({ ...recipe, isComplete: true })),
  );
  expect(unlisted).toEqual([]);

  for (const extension of extensions) await call(account, encodeUninstallExtension(extension));
  expect(await installedOn(account)).toMatchObject({ extensions: [], unlisted: [] });
});

test("a partial extension and an unlisted module are both reported", async () => {
  const [account, handler, executor] = [await createAccount(), await mock("MockHandler"), await mock("MockExecutor")];
  const selectors = ["0x11111111", "0x22222222"];
  const label = await list("parts/all/handler/1.0.0", { kind: "handler", module: handler, selectors });
  await call(account, encodeInstallExtension(label));
  await call(account, encodeUninstallModule({ type: "fallback", address: handler, selector: selectors[1] }));
  await call(account, encodeInstallModule({ type: "executor", address: executor }));
  expect(await installedOn(account)).toMatchObject({
    extensions: [{ ...label, isComplete: false, entries: [{ selector: selectors[0] }] }],
    unlisted: [{ address: executor }],
  });
});

test("an account that demands attestations installs one of our modules once it has them", async () => {
  const account = await createAccount();
  const [high, me] = [`0x${"f".repeat(40)}`, chain.walletClient.account.address];
  await call(account, encodeSetRegistry({ attesters: [high, me] }));
  const [listing] = await search({ vendor: "mortise", name: "single-signer" });
  const initData = encodeAbiParameters(parseAbiParameters("uint32, address"), [listing.entityId, randomAddress()]);
  const install = encodeInstallExtension({ ...listing, initData });
  await expect(call(account, install)).rejects.toThrow("reverted");

  await write("attest", listing.module, [1n], 0, "0x");
  await call(account, install);
  expect(names((await installedOn(account)).extensions)).toEqual(["single-signer@1.0.0"]);

  await call(account, encodeSetRegistry({ registry: null }));
  await call(account, encodeInstallModule({ type: "executor", address: await mock("MockExecutor") }));
});

const label = { vendor: "a", category: "b", name: "c", version: "1.2.3" };
const attester = addresses.factory;

test.each([
  ["`name` must be", () => getExtensionId({ ...label, name: "c/d" })],
  ["`version` must be", () => getExtensionId({ ...label, version: "1.02.3" })],
  ["below 2^32", () => getExtensionId({ ...label, version: "1.2.4294967296" })],
  ["`id` must be 32 bytes", () => encodeInstallExtension({ id: "0x12" })],
  ["`deInitData` must be", () => encodeUninstallExtension({ ...label, deInitData: "0x1" })],
  ["at least one address", () => encodeSetRegistry({ attesters: [] })],
  ["twice", () => encodeSetRegistry({ attesters: [attester, attester.toLowerCase()] })],
  ["from 1 to 1, but is 2", () => encodeSetRegistry({ attesters: [attester], threshold: 2 })],
])("bad input is named: %s", (message, encode) => expect(encode).toThrow(message));
