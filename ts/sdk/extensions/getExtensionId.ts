import { type Hex, keccak256, stringToHex } from "viem";
import { InvalidArgumentError } from "../errors/base.js";

export type ExtensionLabel = { vendor: string; category: string; name: string; version: string };

const namePattern = /^[a-z0-9-]{1,32}$/;
const versionPattern = /^(0|[1-9]\d*)\.(0|[1-9]\d*)\.(0|[1-9]\d*)$/;

/** The id of `vendor/category/name/version`, listed or not. */
export function getExtensionId({ vendor, category, name, version }: ExtensionLabel): Hex {
  assertName("vendor", vendor);
  assertName("category", category);
  assertName("name", name);
  if (!versionPattern.test(version) || toNumbers(version).some((part) => part >= 2 ** 32)) {
    throw new InvalidArgumentError(
      "version",
      `must be three numbers below 2^32, like "1.2.3", but is ${JSON.stringify(version)}.`,
    );
  }
  return keccak256(stringToHex(`${vendor}/${category}/${name}/${version}`));
}

export function assertName(argument: string, value: unknown): void {
  if (typeof value === "string" && namePattern.test(value)) return;
  throw new InvalidArgumentError(argument, `must be 1 to 32 of a-z, 0-9 and "-", but is ${JSON.stringify(value)}.`);
}

export function isLaterVersion(version: string, than: string): boolean {
  const others = toNumbers(than);
  const differences = toNumbers(version).map((part, index) => part - (others[index] ?? 0));
  return (differences.find((difference) => difference !== 0) ?? 0) > 0;
}

function toNumbers(version: string): number[] {
  return version.split(".").map(Number);
}
