import { encodeAbiParameters, encodeFunctionData, parseAbi, parseAbiParameters, toHex, zeroAddress } from "viem";
import { addressFor, deploy } from "../client.js";
import { referenceConventions } from "../erc7579.js";
import { loadBytecodes } from "../modulekit.js";
import { entryPoint } from "../operations.js";
import type { Peer } from "../peer.js";

const accountAbi = parseAbi(["constructor(address entryPoint)"]);
const factoryAbi = parseAbi([
  "constructor(address implementation, address owner)",
  "function createAccount(bytes initData, bytes32 salt) returns (address)",
]);
const bootstrapAbi = parseAbi([
  "function initNexusWithSingleValidator(address validator, bytes data, address registry, address[] attesters, uint8 threshold)",
]);

export const nexus: Peer = {
  name: "Nexus 1.0",
  async deploy(client) {
    const bytecode = loadBytecodes("Nexus");
    const implementation = await deploy(client, {
      bytecode: bytecode("NEXUS_BYTECODE"),
      abi: accountAbi,
      args: [entryPoint.address],
    });
    const bootstrap = await deploy(client, { bytecode: bytecode("NEXUS_BOOTSTRAP_BYTECODE") });
    const factory = await deploy(client, {
      bytecode: bytecode("NEXUS_ACCOUNT_FACTORY_BYTECODE"),
      abi: factoryAbi,
      args: [implementation, addressFor("Nexus factory owner")],
    });

    return async ({ validator, installData, salt }) => {
      const setup = encodeFunctionData({ abi: bootstrapAbi, args: [validator, installData, zeroAddress, [], 0] });
      const initData = encodeAbiParameters(parseAbiParameters("address, bytes"), [bootstrap, setup]);
      const creation = {
        abi: factoryAbi,
        functionName: "createAccount",
        args: [initData, toHex(salt, { size: 32 })],
      } as const;
      const { result: address } = await client.simulateContract({ address: factory, ...creation });
      return {
        address,
        factory,
        factoryData: encodeFunctionData(creation),
        ...referenceConventions(client, address),
        // lane(3) ‖ mode(1) ‖ validator(20)
        nonceKey: (validator) => BigInt(validator),
      };
    };
  },
};
