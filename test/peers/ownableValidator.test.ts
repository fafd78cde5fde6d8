// OwnableValidator on accounts that we did not write, through the real EntryPoint 0.7.
import { concat, encodeAbiParameters, hashMessage, hashTypedData, pad, parseAbi, parseAbiParameters } from "viem";
import * as erc7739 from "viem/experimental/erc7739";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { ownableValidatorAbi } from "../../ts/bindings/abis.js";
import { addresses } from "../../ts/bindings/addresses.js";
import { deployments } from "../../ts/bindings/deployments.js";
import { startChain, type TestChain } from "../support/stack.js";
import { nexus } from "./accounts/nexus.js";
import { referenceAccount } from "./accounts/reference.js";
import { safe } from "./accounts/safe.js";
import { type AnvilClient, addressFor, connect, deploy, keyFor } from "./client.js";
import { isModuleInstalled } from "./erc7579.js";
import { buildOperation, fundDeposit, refusalOf, sendOperation } from "./operations.js";
import { type AccountFactory, PEER_ANVIL_ARGS, type PeerAccount, toSender } from "./peer.js";

const AA24 = "AA24 signature error";
const ERC1271_VALID = "0x1626ba7e";
const ERC1271_INVALID = "0xffffffff";
const erc1271Abi = parseAbi(["function isValidSignature(bytes32 hash, bytes signature) view returns (bytes4)"]);

const validator = addresses.ownableValidator;
const [alice, bob, carol, stranger] = ["alice", "bob", "carol", "stranger"].map(keyFor);
const ascendingOwners = [alice, bob, carol].map(({ address }) => address).sort((a, b) => Number(BigInt(a) - BigInt(b)));

const oneOwner = (owner) => encodeAbiParameters(parseAbiParameters("address"), [owner.address]);
const twoOfThree = encodeAbiParameters(parseAbiParameters("uint256, address[]"), [2n, ascendingOwners]);
const signAll = async (signers, sign) => concat(["0x", ...(await Promise.all(signers.map(sign)))]);

let chain: TestChain;
let client: AnvilClient;
let nextSalt = 0n;

beforeAll(async () => {
  chain = await startChain({ anvilArgs: PEER_ANVIL_ARGS });
  client = await connect(chain.rpcUrl);
});
afterAll(() => chain?.stop());

function signedBy(account, signers, through = validator) {
  const sign = (raw) => signAll(signers, (signer) => signer.signMessage({ message: { raw } }));
  return toSender(client, account, { validator: through, sign });
}

async function expectTransferToArrive(sender) {
  const recipient = { address: addressFor(`recipient of ${sender.address}`) };
  const before = await client.getBalance(recipient);
  await sendOperation(client, sender, [{ to: recipient.address, value: 7n }]);
  expect(await client.getBalance(recipient)).toBe(before + 7n);
}

async function refusalOfTransfer(sender) {
  return refusalOf(client, await buildOperation(sender, [{ to: stranger.address, value: 7n }]));
}

function readValidator(functionName, account) {
  return client.readContract({ address: validator, abi: ownableValidatorAbi, functionName, args: [account.address] });
}

describe.each([safe, nexus, referenceAccount])("OwnableValidator on $name", (peer) => {
  let createAccount: AccountFactory;
  beforeAll(async () => {
    createAccount = await peer.deploy(client);
  });

  async function fundedAccount(installData, firstValidator = validator) {
    const account = await createAccount({ validator: firstValidator, installData, salt: nextSalt++ });
    await fundDeposit(client, account.address);
    await client.setBalance({ address: account.address, value: 1_000n });
    return account;
  }

  describe.each([
    {
      setup: "one owner",
      installData: oneOwner(alice),
      quorums: [[alice]],
      refused: [
        { who: "a stranger", signers: [stranger] },
        { who: "no signer", signers: [] },
      ],
    },
    {
      setup: "two of three owners",
      installData: twoOfThree,
      quorums: [
        [alice, bob],
        [bob, alice],
        [carol, alice],
      ],
      refused: [
        { who: "an owner and a stranger", signers: [alice, stranger] },
        { who: "one owner alone", signers: [alice] },
        { who: "one owner twice", signers: [alice, alice] },
        { who: "no signer", signers: [] },
      ],
    },
  ])("with $setup", ({ installData, quorums, refused }) => {
    const [quorum] = quorums;
    let account: PeerAccount;
    beforeAll(async () => {
      account = await fundedAccount(installData);
      await sendOperation(client, signedBy(account, quorum), [{ to: stranger.address }]);
    });

    test("validates the deploying operation, and only for the owners", async () => {
      const undeployed = await fundedAccount(installData);
      expect(await refusalOfTransfer(signedBy(undeployed, refused[0].signers))).toBe(AA24);
      await expectTransferToArrive(signedBy(undeployed, quorum));
    });

    test("validates later operations", async () => {
      for (const signers of quorums) await expectTransferToArrive(signedBy(account, signers));
    });

    test.each(refused)("gives AA24 for $who", async ({ signers }) => {
      expect(await refusalOfTransfer(signedBy(account, signers))).toBe(AA24);
    });

    describe("ERC-1271", () => {
      const message = "Sign in";
      const domainOf = (verifyingContract) => ({
        name: "Mortise",
        version: "1",
        chainId: client.chain.id,
        verifyingContract,
      });
      const signHash = (signers, hash) => signAll(signers, (signer) => signer.sign({ hash }));
      const signMessageFor = (address, signers) =>
        signHash(signers, erc7739.hashMessage({ message, verifierDomain: domainOf(address) }));
      const verdictOn = (hash, signature) =>
        client.readContract({
          address: account.address,
          abi: erc1271Abi,
          functionName: "isValidSignature",
          args: [hash, account.routeSignature(validator, signature)],
        });

      test("accepts a message", async () => {
        expect(await verdictOn(hashMessage(message), await signMessageFor(account.address, quorum))).toBe(
          ERC1271_VALID,
        );
      });

      test("accepts typed data", async () => {
        const order = {
          domain: { name: "Exchange", chainId: client.chain.id, verifyingContract: addressFor("exchange") },
          types: { Order: [{ name: "amount", type: "uint256" }] },
          primaryType: "Order",
          message: { amount: 5n },
        };
        const verifierDomain = { ...domainOf(account.address), salt: pad("0x") };
        const signature = await signHash(quorum, erc7739.hashTypedData({ ...order, verifierDomain }));
        const wrapped = erc7739.wrapTypedDataSignature({ ...order, signature });

        expect(await verdictOn(hashTypedData(order), wrapped)).toBe(ERC1271_VALID);
        expect(await verdictOn(hashTypedData({ ...order, message: { amount: 6n } }), wrapped)).toBe(ERC1271_INVALID);
      });

      test.each(refused)("refuses $who", async ({ signers }) => {
        const signature = await signMessageFor(account.address, signers);
        expect(await verdictOn(hashMessage(message), signature)).toBe(ERC1271_INVALID);
      });

      test("refuses the owners' signature for another account, or for none", async () => {
        const hash = hashMessage(message);
        expect(await verdictOn(hash, await signMessageFor(addressFor("other account"), quorum))).toBe(ERC1271_INVALID);
        expect(await verdictOn(hash, await signHash(quorum, hash))).toBe(ERC1271_INVALID);
      });
    });
  });

  test("installs on a live account, uninstalls, and installs again with other owners", async () => {
    // An account must keep a validator, so a second copy of ours does the installing.
    const { initCode } = deployments.find(({ address }) => address === validator);
    const copy = await deploy(client, { bytecode: initCode, salt: pad("0xc0") });
    const account = await fundedAccount(oneOwner(carol), copy);
    const administrator = signedBy(account, [carol], copy);
    const module = (data) => ({ type: "validator", address: validator, data });

    await sendOperation(client, administrator, [account.installModule(module(twoOfThree))]);
    expect(await isModuleInstalled(client, account.address, module("0x"))).toBe(true);
    expect(await readValidator("getOwners", account)).toHaveLength(3);
    await expectTransferToArrive(signedBy(account, [alice, bob]));

    await sendOperation(client, administrator, [await account.uninstallModule(module("0x"))]);
    expect(await isModuleInstalled(client, account.address, module("0x"))).toBe(false);
    expect(await readValidator("isInitialized", account)).toBe(false);
    expect(await readValidator("getOwners", account)).toEqual([]);
    expect(await refusalOfTransfer(signedBy(account, [alice, bob]))).toMatch(/^AA2[34]/);

    await sendOperation(client, administrator, [account.installModule(module(oneOwner(bob)))]);
    expect(await refusalOfTransfer(signedBy(account, [alice]))).toBe(AA24);
    await expectTransferToArrive(signedBy(account, [bob]));
  });
});
