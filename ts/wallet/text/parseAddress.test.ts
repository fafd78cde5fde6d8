import { zeroAddress } from "viem";
import { describe, expect, it } from "vitest";
import { parseAddress } from "./parseAddress.js";

const address = "0x70997970C51812dc3A010C7d01b50e0d17dc79C8";
const token = "0x3C44CdDdB6a900fa2b585dd299e03d12FA4293BC";
const mistyped = address.replace("C518", "C519");
const parse = (text: string) => parseAddress(text, 31337);

describe("parseAddress", () => {
  it.each([
    address,
    address.toLowerCase(),
    address.toUpperCase(),
    address.slice(2),
    `  ${address}\n`,
    `${address.slice(0, 20)}\n${address.slice(20)}`,
    address.replace(/.{4}/g, "$&\u00a0"),
    `\u202a${address.slice(0, 9)}\u200b${address.slice(9)}\u202c\ufeff`,
    `"${address}",`,
    `<${address}>.`,
    `ethereum:${address}`,
    `ETHEREUM:${address.toUpperCase()}`,
    `ethereum:pay-${address}@31337`,
  ])("reads %j", (text) => {
    expect(parse(text)).toEqual({ kind: "address", address });
  });

  it("reads the amount of a link", () => {
    const payment = { amount: 2_014_000_000_000_000_000n };
    expect(parse(`ethereum:${address}?value=2.014e18&gas=21000`)).toEqual({ kind: "address", address, payment });
  });

  it("pays the recipient of a token link, not the token", () => {
    const link = `ethereum:${token}@31337/transfer?address=${address}&uint256=5e6`;
    expect(parse(link)).toEqual({ kind: "address", address, payment: { token, amount: 5_000_000n } });
  });

  it.each([
    [mistyped, /typo/],
    [address.replace("C518", "c518"), /typo/],
    [`ethereum:${mistyped}`, /typo/],
    [`ethereum:${token}/transfer?address=${mistyped}`, /typo/],
    [address.slice(0, -1), /has 39/],
    [`${address}0`, /has 41/],
    [`${address} ${token}`, /only digits/],
    [address.replace("A", "\u0410"), /only digits/],
    ["0x7099…79C8", /shortened/],
    ["alice.eth", /Names/],
    [`0x${"ab".repeat(32)}`, /private key/],
    [zeroAddress, /Nobody/],
    [`ethereum:${address}@1`, /another network/],
    [`ethereum:${address}@x`, /damaged/],
    [`ethereum:${token}/approve?address=${address}&uint256=1`, /other than a payment/],
    [`ethereum:${token}/transfer?uint256=1`, /whom to pay/],
    [`ethereum:${address}?value=1.5`, /amount/],
    [`ethereum:${address}?value=-1`, /amount/],
    [`ethereum:${address}?value=1e99`, /amount/],
  ])("refuses %j", (text, reason) => {
    expect(parse(text)).toEqual({ kind: "invalid", reason: expect.stringMatching(reason) });
  });

  it("takes blanks for nothing", () => {
    expect(parse(" \u200b\n")).toEqual({ kind: "empty" });
  });
});
