import { type Address, getAddress, maxUint256, zeroAddress } from "viem";
import { plainText } from "./plainText.js";

/** What an `ethereum:` link asks for. Without `token` it is the chain's own currency. */
export type LinkedPayment = { token?: Address | undefined; amount?: bigint | undefined };

export type ParsedAddress =
  | { kind: "empty" }
  | { kind: "invalid"; reason: string }
  | { kind: "address"; address: Address; payment?: LinkedPayment };

/** Reads an address, or an ERC-681 payment link, as people paste it. */
export function parseAddress(input: string, chainId: number): ParsedAddress {
  const visible = plainText(input).replace(/\s/g, "");
  if (visible === "") return { kind: "empty" };
  const text = visible.replace(/^["'`“‘«<([]+|["'`”’»>)\].,;]+$/g, "");
  return /^ethereum:/i.test(text) ? parseLink(text, chainId) : parseBare(text);
}

function invalid(reason: string): ParsedAddress {
  return { kind: "invalid", reason };
}

function parseBare(text: string): ParsedAddress {
  const digits = text.replace(/^0x/i, "");
  if (/…|\.\.\./.test(digits)) return invalid("This address is shortened. Copy the whole of it.");
  if (/[.@]/.test(digits))
    return invalid("Names and emails do not work here. Ask for the address that starts with 0x.");
  if (!/^[0-9a-f]*$/i.test(digits)) return invalid("An address is 0x, then only digits and the letters a to f.");
  if (digits.length === 64)
    return invalid("This is no address. It may be a private key, which you should never share.");
  if (digits.length !== 40) return invalid(`An address has 40 characters after 0x. This has ${digits.length}.`);

  const address = getAddress(`0x${digits.toLowerCase()}`);
  // Only mixed case carries a checksum (ERC-55).
  const hasChecksum = /[a-f]/.test(digits) && /[A-F]/.test(digits);
  if (hasChecksum && address.slice(2) !== digits) return invalid("This address has a typo. Copy it again.");
  if (address === zeroAddress) return invalid("Nobody owns this address.");
  return { kind: "address", address };
}

function parseLink(text: string, chainId: number): ParsedAddress {
  const parts = /^ethereum:(?:\/\/)?(?:pay-)?([^@/?]*)(?:@(\d+))?(?:\/([^?]*))?(?:\?(.*))?$/i.exec(text);
  if (!parts) return invalid("This payment link is damaged.");
  const [, targetText = "", chain, method, query] = parts;
  if (chain !== undefined && Number(chain) !== chainId) return invalid("This link is for another network.");
  if (method && method !== "transfer") return invalid("This link asks for something other than a payment.");
  const target = parseBare(targetText);
  if (target.kind !== "address") return target;

  const parameters = new URLSearchParams(query);
  const amountText = parameters.get(method ? "uint256" : "value");
  const amount = amountText === null ? undefined : parseLinkNumber(amountText);
  if (amountText !== null && amount === undefined) return invalid("The amount in this link is damaged.");
  if (!method) return amount === undefined ? target : { ...target, payment: { amount } };

  // A transfer's target is the token. Money that is sent there is lost.
  const payee = parameters.get("address");
  if (!payee) return invalid("This link does not say whom to pay.");
  const recipient = parseBare(payee);
  return recipient.kind === "address" ? { ...recipient, payment: { token: target.address, amount } } : recipient;
}

/** A whole number of the smallest unit, which ERC-681 lets a link write as 2.014e18. */
function parseLinkNumber(text: string): bigint | undefined {
  const [, whole, fraction = "", exponent = "0"] = /^(\d+)(?:\.(\d+))?(?:e(\d{1,2}))?$/i.exec(text) ?? [];
  const significant = fraction.replace(/0+$/, "");
  if (whole === undefined || significant.length > Number(exponent)) return undefined;
  const value = BigInt(whole + significant.padEnd(Number(exponent), "0"));
  return value > maxUint256 ? undefined : value;
}
