import { type Address, type Hex, numberToHex, parseEther, toFunctionSelector } from "viem";
import { mortiseAccountAbi } from "../../bindings/abis.js";
import { InvalidArgumentError } from "../errors/base.js";
import { unlimited } from "./limit.js";
import { address, amount, condition, list, object, optional, type Parser, period, selector } from "./parseFields.js";
import { ofType, type ParsedPermission, type Permission, type PermissionType } from "./permissions.js";
import { nameProtectedTarget } from "./protectedTargets.js";

/** What a session may spend on gas, in wei, unless a `gas-limit` or `root` says otherwise. */
export const defaultGasLimit = parseEther("0.01");

/** The assets under which the validator counts native value and gas. */
export const nativeAsset = "0x0000000000000000000000000000000000000000";
export const gasAsset = "0x0000000000000000000000000000000000000001";

const moduleSelector: Parser<Hex> = (argument, value) => {
  const parsed = selector(argument, value);
  for (const item of mortiseAccountAbi) {
    if (item.type !== "function" || toFunctionSelector(item) !== parsed) continue;
    throw new InvalidArgumentError(argument, `is the account's own \`${item.name}\`. Only a module's can be granted.`);
  }
  return parsed;
};

const spending = { allowance: optional(amount), period: optional(period), recipients: optional(list(address)) };
const functions = { functions: list(selector), conditions: optional(list(condition)) };
const dataParsers: Record<PermissionType, Parser<unknown>> = {
  "native-token-transfer": object(spending),
  "erc20-token-transfer": object({ address, ...spending, spenders: optional(list(address)) }),
  "gas-limit": object({ limit: optional(amount), period: optional(period) }),
  "contract-access": object({ address }),
  "functions-on-contract": object({ address, ...functions }),
  "functions-on-all-contracts": object(functions),
  "account-functions": object({ functions: list(moduleSelector) }),
  root: optional(object({})),
};

const permission: Parser<ParsedPermission> = (argument, value) => {
  const { type, data } = (value ?? {}) as Permission;
  if (!Object.hasOwn(dataParsers, type)) {
    throw new InvalidArgumentError(`${argument}.type`, `must be one of ${Object.keys(dataParsers).join(", ")}.`);
  }
  const parsed = dataParsers[type](`${argument}.data`, data);
  return (type === "root" ? { type } : { type, data: parsed }) as ParsedPermission;
};

/**
 * Checks permissions, writes their amounts as hex, and adds the gas limit if there is none.
 *
 * @param account Refused as a target.
 */
export function parsePermissions(permissions: readonly Permission[], account?: Address): ParsedPermission[] {
  const parsed = list(permission)("permissions", permissions);
  if (parsed.every(({ type }) => type === "gas-limit")) {
    throw new InvalidArgumentError("permissions", "allows no call: it needs more than a `gas-limit`.");
  }
  for (const [index, each] of parsed.entries()) {
    const problem = findLimitProblem(each, parsed.slice(0, index)) ?? findTargetProblem(each, parsed, account);
    if (problem) throw new InvalidArgumentError(`permissions[${index}]`, problem);
  }
  if (ofType(parsed, "gas-limit").length > 0) return parsed;
  const limit = numberToHex(ofType(parsed, "root").length > 0 ? unlimited : defaultGasLimit);
  return [...parsed, { type: "gas-limit", data: { limit } }];
}

/** The contracts and native recipients that a permission names, all of which the account would call. */
export function targetsOf({ type, data }: ParsedPermission): readonly Address[] {
  if (type === "native-token-transfer") return data.recipients ?? [];
  return data && "address" in data ? [data.address] : [];
}

export function assetOf({ type, data }: ParsedPermission): Address | undefined {
  if (type === "native-token-transfer") return nativeAsset;
  if (type === "gas-limit") return gasAsset;
  return type === "erc20-token-transfer" ? data.address : undefined;
}

function findLimitProblem(each: ParsedPermission, earlier: readonly ParsedPermission[]): string | undefined {
  const asset = assetOf(each);
  if (!asset) return undefined;
  if (each.type === "erc20-token-transfer" && asset === gasAsset) return `names ${asset}, which is no token.`;
  if (earlier.some((other) => assetOf(other) === asset)) {
    return `is a second limit for ${each.type === "erc20-token-transfer" ? asset : each.type}. Give one.`;
  }
  const total = each.type === "gas-limit" ? "limit" : "allowance";
  return each.data && (total in each.data || "period" in each.data) ? undefined : `needs \`${total}\` or \`period\`.`;
}

function findTargetProblem(each: ParsedPermission, all: readonly ParsedPermission[], account?: Address) {
  if (each.type !== "root" && each.type !== "gas-limit" && ofType(all, "root").length > 0) {
    return "would not hold beside `root`, which allows everything. Only a `gas-limit` does.";
  }
  for (const target of targetsOf(each)) {
    const name = nameProtectedTarget(target, account);
    if (name) return `names ${name}, which no session may call.`;
    if (!assetOf(each) && all.some((other) => other.type === "erc20-token-transfer" && assetOf(other) === target)) {
      return `gives access to the limited token ${target}, which would get round its limit.`;
    }
  }
  return undefined;
}
