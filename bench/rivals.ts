// The accounts that Mortise is measured beside, each made by its own factory and signed for in its own way.
import { type Address, encodeFunctionData, type Hex, type LocalAccount, pad, parseAbi } from "viem";
import { publishedArtifact } from "../test/peers/artifacts.js";
import { type AnvilClient, deploy } from "../test/peers/client.js";
import { entryPoint, hashOperation, type OperationSender } from "../test/peers/operations.js";
import { type Peer, toSender } from "../test/peers/peer.js";
import { peers } from "../test/peers/peers.js";
import { builtArtifact } from "./artifacts.js";
import type { Contender } from "./contender.js";

const executeAbi = parseAbi(["function execute(address to, uint256 value, bytes data)"]);
const simpleFactoryAbi = parseAbi(["function createAccount(address owner, uint256 salt) returns (address)"]);
const soladyFactoryAbi = parseAbi(["function createAccount(bytes32 ownerAndSalt) returns (address)"]);

export const simpleAccount: Contender = {
  name: "SimpleAccount 0.7 (no modules)",
  async deploy(client) {
    const factory = await deploy(client, {
      ...publishedArtifact("account-abstraction-v07/artifacts/SimpleAccountFactory.json"),
      args: [entryPoint.address],
    });
    return async (owner) => {
      const creation = { abi: simpleFactoryAbi, functionName: "createAccount", args: [owner.address, 0n] } as const;
      const { result: address } = await client.simulateContract({ address: factory, ...creation });
      return toPlainSender(client, owner, { address, factory, factoryData: encodeFunctionData(creation) });
    };
  },
};

const soladyAccount: Contender = {
  name: "Solady ERC4337 (no modules)",
  async deploy(client) {
    const factory = await deploy(client, builtArtifact("SoladyAccountFactory"));
    return async (owner) => {
      const ownerAndSalt = pad(owner.address, { dir: "right" });
      const creation = { abi: soladyFactoryAbi, functionName: "createAccount", args: [ownerAndSalt] } as const;
      const { result: address } = await client.simulateContract({ address: factory, ...creation });
      return toPlainSender(client, owner, { address, factory, factoryData: encodeFunctionData(creation) });
    };
  },
};

export const rivals: readonly Contender[] = [simpleAccount, soladyAccount, ...peers.map(withMinimalValidator)];

function withMinimalValidator(peer: Peer): Contender {
  return {
    name: peer.name,
    async deploy(client) {
      const validator = await deploy(client, builtArtifact("MinimalValidator"));
      const createAccount = await peer.deploy(client);
      return async (owner) => {
        const account = await createAccount({ validator, installData: owner.address, salt: 0n });
        return toSender(client, account, { validator, sign: (raw) => owner.signMessage({ message: { raw } }) });
      };
    },
  };
}

/** Drives an account that has one owner, nonce key zero and `execute(to, value, data)`. */
function toPlainSender(
  client: AnvilClient,
  owner: LocalAccount,
  { address, factory, factoryData }: { address: Address; factory: Address; factoryData: Hex },
): OperationSender {
  return {
    address,
    getFactoryArgs: async () => ((await client.getCode({ address })) ? {} : { factory, factoryData }),
    getNonce: () => client.readContract({ ...entryPoint, functionName: "getNonce", args: [address, 0n] }),
    async encodeCalls([call, ...others]) {
      if (!call || others.length > 0) throw new Error("The benchmark sends this account one call at a time.");
      return encodeFunctionData({ abi: executeAbi, args: [call.to, call.value ?? 0n, call.data ?? "0x"] });
    },
    signUserOperation: (operation) => owner.signMessage({ message: { raw: hashOperation(client, operation) } }),
  };
}
