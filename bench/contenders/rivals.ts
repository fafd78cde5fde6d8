// The accounts that Mortise is measured beside, each made by its own factory and signed for in its own way.
import { encodeFunctionData, type Hex, pad, parseAbi } from "viem";
import { publishedArtifact } from "../../test/peers/artifacts.js";
import { type Call, deploy } from "../../test/peers/client.js";
import { entryPoint } from "../../test/peers/operations.js";
import { type Peer, toSender } from "../../test/peers/peer.js";
import { peers } from "../../test/peers/peers.js";
import { builtArtifact } from "../artifacts.js";
import type { Contender } from "./contender.js";
import { toPlainSender } from "./plainSender.js";

const executeAbi = parseAbi(["function execute(address to, uint256 value, bytes data)"]);
const simpleBatchAbi = parseAbi(["function executeBatch(address[] to, uint256[] value, bytes[] data)"]);
const soladyBatchAbi = parseAbi(["function executeBatch((address to, uint256 value, bytes data)[] calls)"]);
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
      return toPlainSender(client, {
        address,
        factory,
        factoryData: encodeFunctionData(creation),
        encodeCalls: (calls) => encodeLoneCall(calls) ?? encodeSimpleBatch(calls),
        sign: (raw) => owner.signMessage({ message: { raw } }),
      });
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
      return toPlainSender(client, {
        address,
        factory,
        factoryData: encodeFunctionData(creation),
        encodeCalls: (calls) => encodeLoneCall(calls) ?? encodeFunctionData({ abi: soladyBatchAbi, args: [calls] }),
        sign: (raw) => owner.signMessage({ message: { raw } }),
      });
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

function encodeLoneCall([call, ...others]: readonly Required<Call>[]): Hex | undefined {
  if (!call || others.length > 0) return undefined;
  return encodeFunctionData({ abi: executeAbi, args: [call.to, call.value, call.data] });
}

/** SimpleAccount lets a batch without value leave the values out, which is its cheapest form. */
function encodeSimpleBatch(calls: readonly Required<Call>[]): Hex {
  const values = calls.some(({ value }) => value > 0n) ? calls.map(({ value }) => value) : [];
  return encodeFunctionData({
    abi: simpleBatchAbi,
    args: [calls.map(({ to }) => to), values, calls.map(({ data }) => data)],
  });
}
