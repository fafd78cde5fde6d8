import { type Address, bytesToNumber, encodePacked, getAddress, type Hex, hexToNumber, slice } from "viem";
import { assertBytes, assertNonZeroAddress, assertWholeNumber } from "../errors/assertions.js";

/** The last second that a nonce can name. It is in the year 2106. */
export const noDeadline = 2 ** 32 - 1;

export type StrategyNonce = {
  account: Address;
  epoch: number;
  /** The last Unix second in which the strategy may run. Zero marks a sequential nonce, which never expires. */
  deadline: number;
  salt: number;
};

export function packStrategyNonce({ account, epoch, deadline, salt }: StrategyNonce): Hex {
  assertNonZeroAddress("account", account);
  assertWholeNumber("epoch", epoch, 32);
  assertWholeNumber("deadline", deadline, 32);
  assertWholeNumber("salt", salt, 32);
  return encodePacked(["address", "uint32", "uint32", "uint32"], [account, epoch, deadline, salt]);
}

export function unpackStrategyNonce(nonce: Hex): StrategyNonce {
  assertBytes("nonce", nonce, 32);
  const numberAt = (start: number) => hexToNumber(slice(nonce, start, start + 4));
  return { account: getAddress(slice(nonce, 0, 20)), epoch: numberAt(20), deadline: numberAt(24), salt: numberAt(28) };
}

export function randomSalt(): number {
  return bytesToNumber(crypto.getRandomValues(new Uint8Array(4)));
}
