// A Safe made by an operation starts as a proxy to Safe7579's launchpad, which holds a hash of the set-up. The same
// operation then calls `setupSafe`, which turns it into a Safe and runs the user's calls.
import { encodeFunctionData, type Hex, parseAbi, zeroAddress } from "viem";
import { publishedArtifact } from "../artifacts.js";
import { addressFor, deploy } from "../client.js";
import { referenceConventions } from "../erc7579.js";
import { loadBytecodes } from "../modulekit.js";
import { entryPoint } from "../operations.js";
import type { Peer } from "../peer.js";

const SAFE_ARTIFACTS = "@safe-global/safe-contracts/build/artifacts/contracts";

const launchpadAbi = parseAbi([
  "struct ModuleInit { address module; bytes initData; }",
  "struct InitData { address singleton; address[] owners; uint256 threshold; address setupTo; bytes setupData; address safe7579; ModuleInit[] validators; bytes callData; }",
  "constructor(address entryPoint, address registry)",
  "function hash(InitData data) pure returns (bytes32)",
  "function preValidationSetup(bytes32 initHash, address to, bytes preInit)",
  "function initSafe7579(address safe7579, ModuleInit[] executors, ModuleInit[] fallbacks, ModuleInit[] hooks, address[] attesters, uint8 threshold)",
  "function setupSafe(InitData data)",
]);
const factoryAbi = parseAbi([
  "function createProxyWithNonce(address singleton, bytes initializer, uint256 saltNonce) returns (address)",
]);

/** A Safe must have an owner. This one cannot sign, so only a validator can pass an operation. */
const SAFE_OWNER = addressFor("Safe owner");

export const safe: Peer = {
  name: "Safe 1.4.1 with Safe7579",
  async deploy(client) {
    const bytecode = loadBytecodes("Safe7579");
    const singleton = await deploy(client, publishedArtifact(`${SAFE_ARTIFACTS}/Safe.sol/Safe.json`));
    const factory = await deploy(
      client,
      publishedArtifact(`${SAFE_ARTIFACTS}/proxies/SafeProxyFactory.sol/SafeProxyFactory.json`),
    );
    const safe7579 = await deploy(client, { bytecode: bytecode("SAFE7579_BYTECODE") });
    const launchpad = await deploy(client, {
      bytecode: bytecode("SAFE7579_LAUNCHPAD_BYTECODE"),
      abi: launchpadAbi,
      args: [entryPoint.address, zeroAddress],
    });
    const setupData = encodeFunctionData({
      abi: launchpadAbi,
      functionName: "initSafe7579",
      args: [safe7579, [], [], [], [], 0],
    });

    return async ({ validator, installData, salt }) => {
      const initData = (callData: Hex) => ({
        singleton,
        owners: [SAFE_OWNER],
        threshold: 1n,
        setupTo: launchpad,
        setupData,
        safe7579,
        validators: [{ module: validator, initData: installData }],
        callData,
      });
      // The hash leaves out `callData`, so the address does not depend on the first calls.
      const initHash = await client.readContract({
        address: launchpad,
        abi: launchpadAbi,
        functionName: "hash",
        args: [initData("0x")],
      });
      const initializer = encodeFunctionData({
        abi: launchpadAbi,
        functionName: "preValidationSetup",
        args: [initHash, zeroAddress, "0x"],
      });
      const creation = {
        abi: factoryAbi,
        functionName: "createProxyWithNonce",
        args: [launchpad, initializer, salt],
      } as const;
      const { result: address } = await client.simulateContract({ address: factory, ...creation });
      return {
        address,
        factory,
        factoryData: encodeFunctionData(creation),
        wrapFirstCallData: (callData) =>
          encodeFunctionData({ abi: launchpadAbi, functionName: "setupSafe", args: [initData(callData)] }),
        ...referenceConventions(client, address),
      };
    };
  },
};
