import { type Address, getAddress, type Hex, maxUint256, numberToHex } from "viem";
import { assertBytes, assertNonZeroAddress, assertUint, assertWholeNumber } from "../errors/assertions.js";
import { InvalidArgumentError } from "../errors/base.js";
import { unlimited } from "./limit.js";
import { type Condition, operators, type Period } from "./permissions.js";

export type Parser<value> = (argument: string, value: unknown) => value;

const maxListLength = 255;

/** It refuses unknown fields, since a misspelt restriction would otherwise grant more than was meant. */
export function object<shape>(parsers: { [field in keyof shape]: Parser<shape[field]> }): Parser<shape> {
  return (argument, value) => {
    if (typeof value !== "object" || value === null) throw new InvalidArgumentError(argument, "must be an object.");
    const fields = value as Record<string, unknown>;
    const unknown = Object.keys(fields).find((field) => !Object.hasOwn(parsers, field));
    if (unknown) throw new InvalidArgumentError(`${argument}.${unknown}`, "is not a field of this permission.");
    const entries = Object.entries<Parser<unknown>>(parsers)
      .map(([field, parse]) => [field, parse(`${argument}.${field}`, fields[field])])
      .filter(([, parsed]) => parsed !== undefined);
    return Object.fromEntries(entries);
  };
}

export function optional<value>(parse: Parser<value>): Parser<value | undefined> {
  return (argument, value) => (value === undefined ? undefined : parse(argument, value));
}

/** Never empty, because the rules read an empty list as "any". */
export function list<value>(parse: Parser<value>): Parser<value[]> {
  return (argument, value) => {
    if (!Array.isArray(value) || value.length === 0 || value.length > maxListLength) {
      throw new InvalidArgumentError(argument, `must be a list of 1 to ${maxListLength} entries.`);
    }
    return value.map((entry, index) => parse(`${argument}[${index}]`, entry));
  };
}

export const address: Parser<Address> = (argument, value) => {
  assertNonZeroAddress(argument, value);
  return getAddress(value);
};

export const selector: Parser<Hex> = (argument, value) => {
  assertBytes(argument, value, 4);
  return value.toLowerCase() as Hex;
};

const word: Parser<Hex> = (argument, value) => {
  const number = typeof value === "string" && /^0x[0-9a-fA-F]+$/.test(value) ? BigInt(value) : value;
  assertUint(argument, number, 256);
  return numberToHex(number);
};

export const amount: Parser<Hex> = (argument, value) => {
  const number = BigInt(word(argument, value));
  if (number > unlimited && number !== maxUint256) {
    throw new InvalidArgumentError(
      argument,
      `is ${number}, which is over 112 bits. For no limit, pass \`maxUint256\`.`,
    );
  }
  return numberToHex(number > unlimited ? unlimited : number);
};

const wholeNumber: Parser<number> = (argument, value) => {
  assertWholeNumber(argument, value, 32);
  return value;
};

export const period = object<Period<Hex>>({
  amount,
  seconds(argument, value) {
    if (value === 0) throw new InvalidArgumentError(argument, "must not be zero.");
    return wholeNumber(argument, value);
  },
});

export const condition = object<Condition<Hex>>({
  index: wholeNumber,
  operator(argument, value) {
    const operator = operators.find((each) => each === value);
    if (!operator) throw new InvalidArgumentError(argument, `must be one of ${operators.join(", ")}.`);
    return operator;
  },
  value: word,
});
