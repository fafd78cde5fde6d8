import {
  type Address,
  decodeAbiParameters,
  decodeFunctionData,
  encodeAbiParameters,
  encodeFunctionData,
  encodePacked,
  getAbiItem,
  getAddress,
  type Hex,
  hexToBigInt,
  padHex,
  parseAbiParameters,
  size,
  slice,
  toFunctionSelector,
  zeroAddress,
} from "viem";
import { mortiseAccountAbi } from "../../bindings/abis.js";
import { assertAddress, assertBytes, assertUint } from "../errors/assertions.js";
import { InvalidArgumentError } from "../errors/base.js";

export type Call = { to: Address; value?: bigint | undefined; data?: Hex | undefined };

/** What the `to…Call` functions make. It fits both `sendTransaction` and an operation's `calls`. */
export type ContractCall = { to: Address; data: Hex; value?: bigint };

/** In front of an operation's calldata, it makes the account run the validation's execution hooks. */
export const executeUserOpSelector = toFunctionSelector(getAbiItem({ abi: mortiseAccountAbi, name: "executeUserOp" }));

const singleMode = padHex("0x00", { dir: "right" });
const batchMode = padHex("0x01", { dir: "right" });
const batchParameters = parseAbiParameters("(address to, uint256 value, bytes data)[]");

/** Encodes ERC-7579's `execute`. If one call reverts, all do. */
export function encodeCalls(calls: readonly Call[]): Hex {
  const executions = calls.map(({ to, value = 0n, data = "0x" }, index) => {
    assertAddress(`calls[${index}].to`, to);
    assertUint(`calls[${index}].value`, value, 256);
    assertBytes(`calls[${index}].data`, data);
    if (calls.length > 1 && to === zeroAddress && (value !== 0n || data !== "0x")) {
      throw new InvalidArgumentError(
        `calls[${index}].to`,
        "must be a real address: in a batch, zero means the account itself.",
      );
    }
    return { to, value, data };
  });
  const [first, ...others] = executions;
  const args =
    first && others.length === 0
      ? ([singleMode, encodePacked(["address", "uint256", "bytes"], [first.to, first.value, first.data])] as const)
      : ([batchMode, encodeAbiParameters(batchParameters, [executions])] as const);
  return encodeFunctionData({ abi: mortiseAccountAbi, functionName: "execute", args });
}

/** Reverses `encodeCalls` for `account`. It refuses try and delegate modes, which a list of plain calls would misrepresent. */
export function decodeCalls(callData: Hex, account: Address): readonly Required<Call>[] {
  try {
    const data = callData.startsWith(executeUserOpSelector) ? slice(callData, 4) : callData;
    const { functionName, args } = decodeFunctionData({ abi: mortiseAccountAbi, data });
    if (functionName !== "execute") throw new Error(`It calls \`${functionName}\`.`);
    if (args.length === 3) return [{ to: args[0], value: args[1], data: args[2] }];

    const [mode, execution] = args;
    if (mode === batchMode) {
      const [calls] = decodeAbiParameters(batchParameters, execution);
      return calls.map((call) => (call.to === zeroAddress ? { ...call, to: account } : call));
    }
    if (mode !== singleMode) throw new Error(`Its mode is ${mode}.`);
    return [
      {
        to: getAddress(slice(execution, 0, 20, { strict: true })),
        value: hexToBigInt(slice(execution, 20, 52, { strict: true })),
        data: size(execution) > 52 ? slice(execution, 52) : "0x",
      },
    ];
  } catch (cause) {
    throw new InvalidArgumentError("callData", "is not an `execute` of a single call or a batch.", cause as Error);
  }
}
