import {
  type Address,
  concat,
  encodeAbiParameters,
  encodeFunctionData,
  getAbiItem,
  type Hex,
  isAddressEqual,
  parseAbi,
  parseAbiParameters,
  toFunctionSelector,
  toHex,
  zeroAddress,
} from "viem";
import { deploy } from "../client.js";
import { erc7579Abi, moduleCall } from "../erc7579.js";
import { loadBytecodes } from "../modulekit.js";
import { entryPoint } from "../operations.js";
import type { Module, Peer } from "../peer.js";

const accountAbi = parseAbi([
  "constructor(address entryPoint)",
  "function initialize(bytes21 rootValidator, address hook, bytes validatorData, bytes hookData, bytes[] initConfig)",
]);
const factoryAbi = parseAbi([
  "constructor(address implementation)",
  "function createAccount(bytes initData, bytes32 salt) returns (address)",
]);

const NO_HOOK = zeroAddress;
const EXECUTE_SELECTOR = toFunctionSelector(getAbiItem({ abi: erc7579Abi, name: "execute" }));

export const kernel: Peer = {
  name: "Kernel 3.1",
  async deploy(client) {
    const bytecode = loadBytecodes("Kernel");
    const implementation = await deploy(client, {
      bytecode: bytecode("KERNEL_BYTECODE"),
      abi: accountAbi,
      args: [entryPoint.address],
    });
    const factory = await deploy(client, {
      bytecode: bytecode("KERNEL_FACTORY_BYTECODE"),
      abi: factoryAbi,
      args: [implementation],
    });

    return async ({ validator: root, installData, salt }) => {
      const initData = encodeFunctionData({
        abi: accountAbi,
        functionName: "initialize",
        args: [validationId(root), NO_HOOK, installData, "0x", []],
      });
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
        // mode(1) ‖ validation id(21) ‖ lane(2), or zero for the root
        nonceKey: (validator) => (isAddressEqual(validator, root) ? 0n : BigInt(validationId(validator)) << 16n),
        installModule: (module) => moduleCall(address, "installModule", { ...module, data: wrapInstallData(module) }),
        uninstallModule: async (module) => moduleCall(address, "uninstallModule", module),
        routeSignature: (validator, signature) => concat([validationId(validator), signature]),
      };
    };
  },
};

function validationId(validator: Address): Hex {
  return concat(["0x01", validator]);
}

/** Every module comes with a hook, and a validator other than the root also with the one selector it may call. */
function wrapInstallData({ type, data }: Module): Hex {
  const settings =
    type === "validator"
      ? encodeAbiParameters(parseAbiParameters("bytes, bytes, bytes"), [data, "0x", EXECUTE_SELECTOR])
      : encodeAbiParameters(parseAbiParameters("bytes, bytes"), [data, "0x"]);
  return concat([NO_HOOK, settings]);
}
