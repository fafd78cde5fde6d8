import {
  type Address,
  concat,
  encodeFunctionData,
  getAddress,
  hexToBigInt,
  numberToHex,
  pad,
  parseEther,
  zeroAddress,
} from "viem";
import { entryPoint07Abi, toPackedUserOperation } from "viem/account-abstraction";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { mortiseAccountAbi, stakedFactoryAbi } from "../../ts/bindings/abis.js";
import { addresses } from "../../ts/bindings/addresses.js";
import { StakedFactory__factory } from "../../ts/bindings/typechain/index.js";
import {
  encodeInstallModule,
  encodeInstallValidation,
  encodeSetRoot,
  type MortiseAccount,
  signDeferredInstall,
  signMortiseAuthorization,
  toMortiseAccount,
  toOwnableValidator,
  toPasskeyValidator,
  toSingleSignerValidation,
} from "../../ts/sdk/index.js";
import {
  createFundedAccount,
  deployArtifact,
  deployMock,
  entryPointVersions,
  fund,
  randomAddress,
  randomKey,
} from "../support/accounts.js";
import { createPasskey } from "../support/passkeys.js";
import { startChain, type TestChain } from "../support/stack.js";
import { findValidationViolations } from "./findValidationViolations.js";
import { minimumUnstakeDelay } from "./getParties.js";
import { signOperation } from "./signOperation.js";

const oneEther = parseEther("1");

let chain: TestChain;
let breaker: Awaited<ReturnType<typeof deployMock>>;

beforeAll(async () => {
  chain = await startChain();
  breaker = await deployBreaker();
});
afterAll(() => chain?.stop());

async function deployBreaker() {
  const deployed = await deployMock(chain, "RuleBreakingValidator");
  await fund(chain, deployed.address);
  return deployed;
}

/** Calldata for one of RuleBreakingValidator's acts. */
const act = (functionName, ...args) => encodeFunctionData({ abi: breaker.abi, functionName, args });
const call = (target, data = "0x", value = 0n) => act("tryCall", target, value, data);
const entryPointCall = (functionName, ...args) => encodeFunctionData({ abi: entryPoint07Abi, functionName, args });
const lowAddress = (number) => getAddress(numberToHex(number, { size: 20 }));

async function placeCode(bytecode) {
  const address = randomAddress();
  await chain.testClient.setCode({ address, bytecode });
  return address;
}

async function transact(request) {
  const hash = await chain.walletClient.sendTransaction(request);
  expect((await chain.publicClient.waitForTransactionReceipt({ hash })).status).toBe("success");
}

async function deploy(account) {
  const { factory, factoryData } = await account.getFactoryArgs();
  await transact({ to: factory, data: factoryData });
  return account;
}

const deposit = (entryPoint, address) =>
  transact({ to: entryPoint, data: entryPointCall("depositTo", address), value: oneEther });

const stake = (entryPoint, address, { value = oneEther, delay = minimumUnstakeDelay } = {}) =>
  transact({ to: address, data: call(entryPoint, entryPointCall("addStake", delay), value), gas: 200_000n });

async function check(account, fields = {}, options = {}) {
  const userOperation = await signOperation(account, fields);
  const entryPoint = account.entryPoint.address;
  return findValidationViolations({ client: chain.publicClient, entryPoint, userOperation, ...options });
}

const rulesOf = (violations) => violations.map(({ rule }) => rule);
const violation = (rule, entity, contract, detail) => ({
  rule,
  entity,
  contract,
  detail: expect.stringContaining(detail),
});

describe.each(entryPointVersions)("EntryPoint %s", (entryPointVersion) => {
  const entryPoint = entryPointVersion === "0.7" ? addresses.entryPoint : addresses.entryPointV08;
  const sharedFactory = entryPointVersion === "0.7" ? addresses.factory : addresses.factoryV08;
  const createAccount = (parameters = {}) => createFundedAccount(chain, { entryPointVersion, ...parameters });
  const installBreaker = () => encodeInstallModule({ type: "validator", address: breaker.address });
  const throughBreaker = (signature) => ({ nonce: hexToBigInt(breaker.address) << 96n, signature });

  async function deployStakedFactory() {
    const { address } = await deployArtifact(chain, StakedFactory__factory, [
      sharedFactory,
      chain.walletClient.account.address,
    ]);
    const data = encodeFunctionData({ abi: stakedFactoryAbi, functionName: "addStake", args: [minimumUnstakeDelay] });
    await transact({ to: address, data, value: oneEther });
    return address;
  }

  describe("Mortise breaks no rule", () => {
    test.each([
      ["deploying", "without"],
      ["deploying", "with"],
      ["later", "without"],
      ["later", "with"],
    ])("in the owner's %s operation %s a deposit", async (stage, deposited) => {
      const account = await createAccount();
      if (stage === "later") await deploy(account);
      if (deposited === "with") await deposit(entryPoint, account.address);
      expect(await check(account)).toEqual([]);
    });

    test("with a contract owner that reads no storage", async () => {
      // Returns ERC-1271's magic value to any call.
      const account = await createAccount({ owner: await placeCode("0x631626ba7e60e01b5f5260205ff3") });
      expect(await check(account, { signature: "0x01" })).toEqual([]);
      expect(await check(await deploy(account), { signature: "0x01" })).toEqual([]);
    });

    test("except STO-033 inside a contract owner that reads its own storage, as any proxy does", async () => {
      const owner = await deploy(await createAccount());
      const violations = await check(await deploy(await createAccount({ owner })));
      expect(new Set(violations.map(({ rule, contract }) => `${rule} in ${contract}`))).toEqual(
        new Set([`STO-033 in ${owner.address}`]),
      );
    });

    test("as an EIP-7702 EOA, while delegating and once delegated", async () => {
      const owner = randomKey();
      const account = await createAccount({ owner, eip7702: true });
      const authorization = await signMortiseAuthorization(chain.publicClient, { owner, entryPointVersion });
      expect(await check(account, { authorization })).toEqual([]);

      await transact({ to: owner.address, authorizationList: [authorization] });
      expect(await check(account)).toEqual([]);
    });

    test("as a passkey-only account, deploying through a staked StakedFactory and once deployed", async () => {
      const account = await createAccount({ owner: createPasskey(), stakedFactory: await deployStakedFactory() });
      expect(await check(account)).toEqual([]);
      expect(await check(await deploy(account))).toEqual([]);
    });

    describe.each([
      ["a passkey", async () => toPasskeyValidator({ owner: createPasskey(), entityId: 1 })],
      ["a single signer", () => toSingleSignerValidation({ owner: randomKey(), entityId: 1 })],
    ])("with %s as an ERC-6900 validation", (_, createValidator) => {
      const checkCall = async (account) =>
        check(account, { callData: await account.encodeCalls([{ to: randomAddress() }]) });

      async function createInstalled(hooks = []) {
        const validator = await createValidator();
        const setupCalls = [encodeInstallValidation({ ...validator, isGlobal: true, hooks })];
        return deploy(await createAccount({ validator, setupCalls }));
      }

      async function createDeferred(parameters) {
        const validator = await createValidator();
        const deferredInstall = await signDeferredInstall(await createAccount(parameters), {
          ...validator,
          isGlobal: true,
        });
        return createAccount({ ...parameters, validator, deferredInstall });
      }

      test("once installed", async () => {
        expect(await checkCall(await createInstalled())).toEqual([]);
      });

      test("behind a validation hook and an execution hook", async () => {
        // Returns true to `supportsInterface(bytes4)` of any id but 0xffffffff, and zero to any other call.
        const address = await placeCode("0x5f3560e01c6301ffc9a71460043560e01c63ffffffff1415165f5260205ff3");
        const hooks = [
          { address, entityId: 1, isForValidation: true },
          { address, entityId: 2 },
        ];
        expect(await checkCall(await createInstalled(hooks))).toEqual([]);
      });

      test.each([
        ["the owner", randomKey],
        ["a passkey", createPasskey],
      ])(
        "in a deferred install by %s, deploying through a staked StakedFactory and once deployed",
        async (_, createOwner) => {
          const account = await createDeferred({ owner: createOwner(), stakedFactory: await deployStakedFactory() });
          expect(await checkCall(account)).toEqual([]);
          expect(await checkCall(await deploy(account))).toEqual([]);
        },
      );
    });

    describe.each([
      ["one owner", () => toOwnableValidator({ owner: randomKey() })],
      ["2 of 3", () => toOwnableValidator({ owners: [randomKey(), randomKey(), randomAddress()], threshold: 2 })],
    ])("with OwnableValidator as the only root, %s", (_, createValidator) => {
      async function createRootedAccount(stakedFactory = undefined) {
        const validator = await createValidator();
        const setupCalls = [encodeInstallModule(validator), encodeSetRoot(validator)];
        return createAccount({ owner: undefined, validator, setupCalls, stakedFactory });
      }

      test("once deployed", async () => {
        expect(await check(await deploy(await createRootedAccount()))).toEqual([]);
      });

      test("deploying through a staked StakedFactory", async () => {
        expect(await check(await createRootedAccount(await deployStakedFactory()))).toEqual([]);
      });

      test("except STO-022, deploying through the shared factory", async () => {
        const violations = await check(await createRootedAccount());
        expect(new Set(rulesOf(violations))).toEqual(new Set(["STO-022"]));
        expect(violations).toContainEqual(violation("STO-022", "factory", addresses.ownableValidator, "SSTORE"));
        expect(violations).toContainEqual(violation("STO-022", "account", addresses.ownableValidator, "SLOAD"));
      });
    });
  });

  describe("a validator", () => {
    let account: MortiseAccount;
    let bystander: Address;
    const checkAct = (signature) => check(account, throughBreaker(signature));

    beforeAll(async () => {
      account = await deploy(await createAccount({ setupCalls: [installBreaker()] }));
      bystander = await placeCode("0x00");
    });

    test.each([
      ["reads the clock", "OP-011", "TIMESTAMP", () => act("readClock")],
      ["reads the gas left", "OP-012", "GAS", () => act("readGas")],
      ["reads unassociated storage", "STO-033", "SLOAD of slot 0x7", () => act("read", 7n)],
      ["writes unassociated storage", "STO-032", "SSTORE of slot 0x7", () => act("write", 7n)],
      ["reads unassociated transient storage", "STO-033", "TLOAD", () => act("readTransient", 7n)],
      ["writes unassociated transient storage", "STO-032", "TSTORE", () => act("writeTransient", 7n)],
      ["writes another address's mapping entry", "STO-032", "SSTORE", () => act("writeMapped", bystander, 0n)],
      [
        "writes 129 slots past the account's entry",
        "STO-032",
        "SSTORE",
        () => act("writeMapped", account.address, 129n),
      ],
      ["calls an address without code", "OP-041", "CALL", () => call(randomAddress())],
      [
        "reads the code size of an address without code",
        "OP-041",
        "EXTCODESIZE",
        () => act("readCodeSize", zeroAddress),
      ],
      ["calls past the last precompile", "OP-062", "0012", () => call(lowAddress(0x12))],
      ["calls with value", "OP-061", "value", () => call(bystander, "0x", 1n)],
      ["reads a balance", "OP-080", "BALANCE", () => act("readBalance", bystander)],
      ["reads its own balance", "OP-080", "SELFBALANCE", () => act("readOwnBalance")],
      ["asks the EntryPoint", "OP-054", "CALL", () => call(entryPoint, entryPointCall("balanceOf", bystander))],
      [
        "deposits for the account",
        "OP-054",
        "CALL",
        () => call(entryPoint, entryPointCall("depositTo", account.address)),
      ],
      ["pays the EntryPoint", "OP-054", "CALL", () => call(entryPoint, "0x", 1n)],
      ["reads the EntryPoint's code size", "OP-054", "EXTCODESIZE", () => act("readCodeSize", entryPoint)],
      ["reads the EntryPoint's code hash", "OP-054", "EXTCODEHASH", () => act("readCodeHash", entryPoint)],
      ["uses CREATE", "OP-011", "CREATE", () => act("deployWithCreate")],
      ["uses CREATE2", "OP-031", "CREATE2", () => act("deployWithCreate2")],
    ])("that %s breaks %s", async (_, rule, detail, encodeAct) => {
      expect(await checkAct(encodeAct())).toEqual([violation(rule, "account", breaker.address, detail)]);
    });

    test("that swallows an out-of-gas call breaks OP-020", async () => {
      const endlessLoop = await placeCode("0x5b5f56");
      expect(await checkAct(act("tryCallWithGas", endlessLoop, 200n))).toEqual([
        violation("OP-020", "account", endlessLoop, "out of gas"),
      ]);
    });

    test("that reaches an unassigned opcode breaks OP-013", async () => {
      const target = await placeCode("0x0c");
      expect(await checkAct(act("tryCallWithGas", target, 200n))).toEqual([
        violation("OP-013", "account", target, "0x0c"),
      ]);
    });

    test("breaks OP-011 once for each banned opcode, even in a frame that fails", async () => {
      // PUSH0, then the opcodes from ORIGIN to BLOBBASEFEE, TIMESTAMP again, and INVALID.
      const target = await placeCode("0x5f323a40414243444548494a42fe");
      const names =
        "ORIGIN GASPRICE BLOCKHASH COINBASE TIMESTAMP NUMBER PREVRANDAO GASLIMIT BASEFEE BLOBHASH BLOBBASEFEE INVALID";
      expect(await checkAct(act("tryCallWithGas", target, 1000n))).toEqual(
        names.split(" ").map((name) => violation("OP-011", "account", target, name)),
      );
    });

    test("that reaches SELFDESTRUCT breaks OP-011", async () => {
      const target = await placeCode("0x5fff");
      expect(await checkAct(call(target))).toEqual([violation("OP-011", "account", target, "SELFDESTRUCT")]);
    });

    test("that calls another EIP-7702 account breaks AUTH-030", async () => {
      const delegated = await placeCode(concat(["0xef0100", bystander]));
      expect(rulesOf(await checkAct(call(delegated)))).toEqual(["AUTH-030"]);
    });

    test("on an EIP-7702 EOA is held to the same rules", async () => {
      const owner = randomKey();
      const eoa = await createAccount({ owner, eip7702: true });
      const authorization = await signMortiseAuthorization(chain.publicClient, { owner, entryPointVersion });
      await transact({ to: owner.address, authorizationList: [authorization] });
      const install = toPackedUserOperation(
        await signOperation(eoa, { callData: installBreaker(), callGasLimit: 500_000n }),
      );
      await transact({ to: entryPoint, data: entryPointCall("handleOps", [install], bystander), gas: 3_000_000n });

      // The marker names no factory, so the account counts as existing.
      const marker = entryPointVersion === "0.8" ? { factory: "0x7702", factoryData: "0x" } : {};
      const checkOnEoa = (signature) => check(eoa, { ...throughBreaker(signature), ...marker });
      expect(await checkOnEoa(act("writeMapped", eoa.address, 0n))).toEqual([]);
      expect(rulesOf(await checkOnEoa(act("write", 7n)))).toEqual(["STO-032"]);
    });

    test.each([
      ["write the account's mapping entry", () => act("writeMapped", account.address, 0n)],
      ["write 128 slots past it", () => act("writeMapped", account.address, 128n)],
      ["write it in transient storage", () => act("writeMappedTransient", account.address, 0n)],
      ["write the slot that is the account's address", () => act("write", hexToBigInt(account.address))],
      ["call precompile 0x01", () => call(lowAddress(0x01))],
      ["call precompile 0x11", () => call(lowAddress(0x11), pad("0x", { size: 128 }))],
      ["call precompile 0x100", () => call(lowAddress(0x100))],
      ["swallow a revert", async () => call(await placeCode("0x5f5ffd"))],
      [
        "ask whether the EntryPoint has code",
        async () => call(await placeCode(concat(["0x73", entryPoint, "0x3b15"]))),
      ],
    ])("may %s", async (_, encodeAct) => {
      expect(await checkAct(await encodeAct())).toEqual([]);
    });

    test("may call an account that the operation has just deployed", async () => {
      const fresh = await createAccount({ setupCalls: [installBreaker()] });
      expect(await check(fresh, throughBreaker(call(fresh.address)))).toEqual([]);
    });
  });

  describe("a paymaster", () => {
    let account: MortiseAccount;
    let unstaked: Address;
    let staked: Address;

    async function deployPaymaster() {
      const { address } = await deployBreaker();
      await deposit(entryPoint, address);
      return address;
    }

    beforeAll(async () => {
      account = await deploy(await createAccount({ setupCalls: [installBreaker()] }));
      unstaked = await deployPaymaster();
      staked = await deployPaymaster();
      await stake(entryPoint, staked);
    });

    test.each([
      ["write its own storage", "STO-031", () => act("write", 7n)],
      ["write its entry in another contract", "STO-032", (self) => call(breaker.address, act("writeMapped", self, 0n))],
      ["read any slot of another contract", "STO-033", () => call(breaker.address, act("read", 7n))],
      ["read a balance", "OP-080", () => act("readOwnBalance")],
    ])("needs a stake to %s (%s)", async (_, rule, encodeAct) => {
      expect(await check(account, { paymaster: unstaked, paymasterData: encodeAct(unstaked) })).toMatchObject([
        { rule, entity: "paymaster" },
      ]);
      expect(await check(account, { paymaster: staked, paymasterData: encodeAct(staked) })).toEqual([]);
    });

    test("may not write unassociated storage, even with a stake", async () => {
      const paymasterData = call(breaker.address, act("write", 7n));
      expect(await check(account, { paymaster: staked, paymasterData })).toEqual([
        violation("STO-032", "paymaster", breaker.address, "SSTORE"),
      ]);
    });

    test("does not open its storage to the account", async () => {
      const fields = { ...throughBreaker(call(staked, act("writeMapped", account.address, 0n))), paymaster: staked };
      expect(await check(account, fields)).toEqual([violation("STO-031", "account", staked, "another entity")]);
    });

    test("is unstaked if its stake is too small, too briefly locked or unlocked", async () => {
      const checkRead = async (paymaster, options = {}) =>
        rulesOf(await check(account, { paymaster, paymasterData: act("read", 7n) }, options));
      expect(await checkRead(staked, { minimumStake: oneEther + 1n })).toEqual(["STO-031"]);

      const paymaster = await deployPaymaster();
      await stake(entryPoint, paymaster, { delay: minimumUnstakeDelay - 1 });
      expect(await checkRead(paymaster)).toEqual(["STO-031"]);
      await stake(entryPoint, paymaster);
      expect(await checkRead(paymaster)).toEqual([]);
      await transact({ to: paymaster, data: call(entryPoint, entryPointCall("unlockStake")), gas: 200_000n });
      expect(await checkRead(paymaster)).toEqual(["STO-031"]);
    });
  });

  describe("a factory", () => {
    let account: MortiseAccount;
    let staked: Address;

    async function checkFactoryAct(factory, encodedAct) {
      const { factoryData } = await account.getFactoryArgs();
      return check(account, { factory, factoryData: act("actThenDeploy", encodedAct, sharedFactory, factoryData) });
    }

    beforeAll(async () => {
      account = await createAccount();
      staked = (await deployBreaker()).address;
      await stake(entryPoint, staked);
    });

    test.each([
      ["use CREATE", "OP-011", () => act("deployWithCreate")],
      ["use a second CREATE2", "OP-031", () => act("deployWithCreate2")],
      ["write its own storage", "STO-031", () => act("write", 7n)],
    ])("needs a stake to %s (%s)", async (_, rule, encodeAct) => {
      expect(await checkFactoryAct(breaker.address, encodeAct())).toMatchObject([{ rule, entity: "factory" }]);
      expect(await checkFactoryAct(staked, encodeAct())).toEqual([]);
    });

    test("with a stake may leave CREATE to another contract, but not a second CREATE2", async () => {
      expect(await checkFactoryAct(staked, call(breaker.address, act("deployWithCreate")))).toEqual([]);
      expect(await checkFactoryAct(staked, call(breaker.address, act("deployWithCreate2")))).toEqual([
        violation("OP-031", "factory", breaker.address, "CREATE2"),
      ]);
    });

    test("may deposit for the sender and for nobody else", async () => {
      const depositFor = (address) => call(entryPoint, entryPointCall("depositTo", address), 1n);
      expect(await checkFactoryAct(breaker.address, depositFor(account.address))).toEqual([]);
      expect(rulesOf(await checkFactoryAct(breaker.address, depositFor(randomAddress())))).toEqual(["OP-054"]);
    });

    test("lets the sender use CREATE, and with a stake CREATE2", async () => {
      const checkSetup = async (functionName, args, stakedFactory = undefined) => {
        const setupCalls = [encodeFunctionData({ abi: mortiseAccountAbi, functionName, args })];
        return rulesOf(await check(await createAccount({ setupCalls, stakedFactory })));
      };
      const create2 = [0n, "0x00", pad("0x")];
      expect(await checkSetup("performCreate", [0n, "0x00"])).toEqual([]);
      expect(await checkSetup("performCreate2", create2)).toEqual(["OP-031"]);
      expect(await checkSetup("performCreate2", create2, await deployStakedFactory())).toEqual([]);
    });
  });

  describe("the check", () => {
    test("ignores the execution phase", async () => {
      const account = await createAccount();
      const callData = await account.encodeCalls([{ to: breaker.address, data: act("readClock"), value: 0n }]);
      expect(await check(account, { callData })).toEqual([]);
    });

    test("throws if the signature is wrong", async () => {
      const account = await createAccount();
      const { signature } = await signOperation(account, { callGasLimit: 1n });
      await expect(check(account, { signature })).rejects.toThrow(/Validation failed.*AA24/);
    });

    test("throws if validation reverts", async () => {
      await expect(check(await createAccount(), throughBreaker("0x"))).rejects.toThrow(/Validation failed.*AA23/);
    });

    test("throws if the account cannot pay", async () => {
      const account = await toMortiseAccount({ client: chain.publicClient, owner: randomKey(), entryPointVersion });
      await expect(check(account)).rejects.toThrow(/Validation failed.*AA21/);
    });

    test("throws if nothing was traced", async () => {
      await expect(check(await createAccount(), {}, { entryPoint: randomAddress() })).rejects.toThrow(
        "Nothing was traced",
      );
    });
  });
});
