import { concat, encodeFunctionData, type Hex, numberToHex, padHex, parseAbi, zeroAddress } from "viem";
import { expect, test } from "vitest";
import { randomAddress } from "../../../test/support/accounts.js";
import { executeUserOpSelector } from "../../sdk/account/calls.js";
import { encodeCalls, encodeTransferOwnership } from "../../sdk/index.js";
import { getTargets } from "./getTargets.js";

const [sender, a, b] = [randomAddress(), randomAddress(), randomAddress()];
const encode = (signature: string, ...args: unknown[]) =>
  encodeFunctionData({ abi: parseAbi([`function ${signature}`]), args });
const single = encodeCalls([{ to: a, data: "0x1234" }]);
const batch = encodeCalls([{ to: a }, { to: b, value: 1n }]);
const inMode = (mode: Hex, data: Hex) =>
  `${data.slice(0, 10)}${padHex(mode, { dir: "right" }).slice(2)}${data.slice(74)}`;
const viaSelf = (data: Hex) => encodeCalls([{ to: sender, data }]);
const tuples = (...calls: unknown[]) => encode("executeBatch((address,uint256,bytes)[])", calls);

test.each([
  ["nothing", "0x", []],
  ["an empty batch", encodeCalls([]), []],
  ["a no-op", viaSelf("0x"), []],
  ["an ERC-7579 call", single, [a]],
  ["an ERC-7579 batch", batch, [a, b]],
  ["a batch in try mode", inMode("0x0101", batch), [a, b]],
  ["executeUserOp's prefix, and a suffix such as a session's grant", concat([executeUserOpSelector, batch, a]), [a, b]],
  ["a plain execute", encode("execute(address,uint256,bytes)", a, 1n, "0x"), [a]],
  ["a plain batch", tuples([a, 0n, "0x"], [b, 0n, "0x12"]), [a, b]],
  ["SimpleAccount's columns", encode("executeBatch(address[],uint256[],bytes[])", [a, b], [], ["0x", "0x"]), [a, b]],
  ["nested self-calls", viaSelf(tuples([sender, 0n, viaSelf(batch)])), [a, b]],
  ["a self-call by the zero address", tuples([zeroAddress, 0n, single]), [a]],
  ["ether for the zero address", encodeCalls([{ to: zeroAddress, value: 1n }]), [zeroAddress]],
  ["runtime validation", encode("executeWithRuntimeValidation(bytes,bytes)", single, "0x"), [a]],
  ["a module's install", encode("installModule(uint256,address,bytes)", 1n, a, "0x"), [sender]],
  ["a change of owner", viaSelf(encodeTransferOwnership(a)), [sender]],
  ["a bare upgrade", encode("upgradeToAndCall(address,bytes)", a, "0x"), [sender]],
])("finds the targets of %s", (_, callData, targets) => {
  expect(getTargets({ sender, callData })).toEqual(targets);
});

test.each([
  ["an unknown function", "0x12345678"],
  ["an unknown self-call", viaSelf("0x12345678")],
  ["a delegatecall", inMode("0xff", single)],
  ["a nested delegatecall", viaSelf(inMode("0xff", single))],
  ["a vendor's mode", inMode("0x01000000000078210001", batch)],
  ["an upgrade that runs data", encode("upgradeToAndCall(address,bytes)", a, "0x12345678")],
  ["an executor's call", viaSelf(encode("executeFromExecutor(bytes32,bytes)", padHex("0x00"), a))],
  ["half a selector", "0x1234"],
  ["a batch that is cut short", batch.slice(0, -64)],
  ["an offset beyond the data", concat([single.slice(0, 74), numberToHex(2n ** 255n)])],
  ["more than 1,000 calls", encodeCalls(Array(1001).fill({ to: a }))],
])("refuses %s", (_, callData) => {
  expect(getTargets({ sender, callData })).toBeUndefined();
});
