import { parseEther, parseUnits } from "viem";
import { describe, expect, it } from "vitest";
import { formatAmount, toFieldText } from "./formatAmount.js";
import { parseAmount } from "./parseAmount.js";

const dollar = { symbol: "tUSD", decimals: 6 };
const ether = { symbol: "ETH", decimals: 18 };
const dollars = (text: string) => parseUnits(text, 6);

describe("parseAmount", () => {
  it.each([
    ["12", "12"],
    ["0", "0"],
    ["12.5", "12.5"],
    ["12,5", "12.5"],
    [".5", "0.5"],
    [",5", "0.5"],
    ["5.", "5"],
    ["0.123", "0.123"],
    ["0,123", "0.123"],
    ["1234,567", "1234.567"],
    ["1.2345", "1.2345"],
    ["1,234.56", "1234.56"],
    ["1.234,56", "1234.56"],
    ["1,234.567", "1234.567"],
    ["1,234,567", "1234567"],
    ["1.234.567", "1234567"],
    ["1 234", "1234"],
    ["1\u202f234\u00a0567,8", "1234567.8"],
    ["1'234.50", "1234.5"],
    ["1’234.50", "1234.5"],
    ["12,34,567.5", "1234567.5"],
    ["\t 12.50\n", "12.5"],
    ["\ufeff\u202a1\u200b2\u00ad.5\u202c", "12.5"],
    ["12.50 tUSD", "12.5"],
    ["TUSD 12.50", "12.5"],
    ["１２．５", "12.5"],
    ["١٢٫٥", "12.5"],
    ["1.5000000000", "1.5"],
  ])("reads %j as %s", (text, expected) => {
    expect(parseAmount(text, dollar)).toEqual({ kind: "amount", value: dollars(expected) });
  });

  it.each([
    ["$1,250.50", "$"],
    ["US$ 1250.50", "$"],
    ["1.250,50\u00a0€", "€"],
    ["£1250.5 tUSD", "£"],
  ])("drops the currency sign of %j, and says so", (text, sign) => {
    expect(parseAmount(text, dollar)).toEqual({ kind: "amount", value: dollars("1250.5"), sign });
  });

  it.each(["1,234", "1.234", " $1,234 ", "1.234 tUSD"])("asks what %j means", (text) => {
    const readings = { kind: "ambiguous", asThousands: dollars("1234"), asDecimal: dollars("1.234") };
    expect(parseAmount(text, dollar)).toMatchObject(readings);
  });

  it("still asks when only the larger reading fits the asset", () => {
    const cents = { symbol: "EUR", decimals: 2 };
    expect(parseAmount("1.234", cents)).toEqual({ kind: "ambiguous", asThousands: 123_400n, asDecimal: undefined });
  });

  it.each([
    ["-5", /negative/],
    ["−$5", /negative/],
    ["(5.00)", /negative/],
    ["5 ETH", /in tUSD/],
    ["5k", /in tUSD/],
    ["1e3", /in tUSD/],
    ["0x10", /in tUSD/],
    ["1.0000001", /at most 6 decimal/],
    ["9".repeat(80), /too large/],
    ...[
      "1 2",
      "1,2,3",
      "1,23.4",
      "1.2.3",
      "1,234.5,6",
      "1 234,567.8",
      "0,123.4",
      "10²",
      "½",
      "5%",
      "$",
      ".",
      "1\n2",
    ].map((text) => [text, /not an amount/] as const),
  ])("refuses %j", (text, reason) => {
    expect(parseAmount(text, dollar)).toEqual({ kind: "invalid", reason: expect.stringMatching(reason) });
  });

  it("takes blanks for nothing", () => {
    expect(parseAmount(" \u200b ", dollar)).toEqual({ kind: "empty" });
  });

  it("loses no digit", () => {
    const value = 123_456_789_000_000_000_000_000_001n;
    expect(parseAmount("123,456,789.000000000000000001", ether)).toEqual({ kind: "amount", value });
  });

  it("does not let a token's symbol eat digits", () => {
    expect(parseAmount("100", { symbol: "00", decimals: 0 })).toEqual({ kind: "amount", value: 100n });
  });

  it.each(["1.234", "1234", "999.999", "0.001", "1000.001"])(
    "reads back %s from a filled field without asking",
    (text) => {
      expect(parseAmount(toFieldText(dollars(text), 6), dollar)).toEqual({ kind: "amount", value: dollars(text) });
    },
  );
});

describe("formatAmount", () => {
  it("shows every digit, or cuts without rounding up or hiding dust", () => {
    expect(formatAmount(parseEther("1234567.999999"), ether)).toBe("1,234,567.999999 ETH");
    expect(formatAmount(parseEther("0.999999"), ether, 2)).toBe("0.99 ETH");
    expect(formatAmount(1n, ether, 2)).toBe("< 0.01 ETH");
    expect(formatAmount(0n, ether, 2)).toBe("0 ETH");
  });

  it("strips what would hide or reorder text from a symbol", () => {
    expect(formatAmount(1n, { symbol: "\u202eCD\u200bSU\n\u3164", decimals: 0 })).toBe("1 CDSU");
  });
});
