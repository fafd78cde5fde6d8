import { encodeAbiParameters, encodeFunctionData, parseAbi, parseAbiParameters, toHex } from "viem";
import { compileFixture } from "../artifacts.js";
import { addressFor, deploy } from "../client.js";
import { referenceConventions } from "../erc7579.js";
import { loadBytecodes } from "../modulekit.js";
import type { Peer } from "../peer.js";

const factoryAbi = parseAbi(["function createAccount(bytes initData, bytes32 salt) returns (address)"]);
const bootstrapAbi = parseAbi(["function singleInitMSA(address validator, bytes data)"]);

export const referenceAccount: Peer = {
  name: "ERC-7579 reference account",
  async deploy(client) {
    const bytecode = loadBytecodes("ERC7579");
    const implementation = await deploy(client, { bytecode: bytecode("ERC7579_BYTECODE") });
    const bootstrap = await deploy(client, { bytecode: bytecode("ERC7579_BOOTSTRAP_BYTECODE") });
    const proxyCodeStore = addressFor("reference account proxy code");
    await client.setCode({ address: proxyCodeStore, bytecode: bytecode("MSAPROXY_BYTECODE") });
    const factory = await deploy(client, {
      ...compileFixture("ReferenceAccountFactory"),
      args: [implementation, proxyCodeStore],
    });

    return async ({ validator, installData, salt }) => {
      const setup = encodeFunctionData({ abi: bootstrapAbi, args: [validator, installData] });
      const initData = encodeAbiParameters(parseAbiParameters("address, bytes"), [bootstrap, setup]);
      const creation = {
        abi: factoryAbi,
        functionName: "createAccount",
        args: [initData, toHex(salt, { size: 32 })],
      } as const;
      const { result: address } = await client.simulateContract({ address: factory, ...creation });
      return { address, factory, factoryData: encodeFunctionData(creation), ...referenceConventions(client, address) };
    };
  },
};
