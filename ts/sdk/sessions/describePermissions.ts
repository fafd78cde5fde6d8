import type { Address, Client } from "viem";
import { readContract } from "viem/actions";
import { sessionKeyValidatorAbi } from "../../bindings/abis.js";
import { addresses } from "../../bindings/addresses.js";
import { InvalidArgumentError } from "../errors/base.js";
import { getNativeUnit, getTokenUnit, type KnownToken, type Unit } from "./getUnit.js";
import { type Limit, toLimit, unlimited } from "./limit.js";
import { parsePermissions } from "./parsePermissions.js";
import type { Condition, ParsedPermission, Permission } from "./permissions.js";
import { limitedTokens, mayCarryValue } from "./rules.js";
import { compileSession, type UnsignedSession } from "./session.js";

/** Plain text in English. Show `warnings` at least as prominently as `permissions`. */
export type PermissionsDescription = { permissions: string[]; warnings: string[] };
export type GrantDescription = PermissionsDescription & { summary: string };
export type DescribeOptions = {
  /** Tokens to call by these symbols alone, without their addresses. */
  knownTokens?: readonly KnownToken[] | undefined;
};

const comparisons = { equal: "is", notEqual: "is not", atMost: "is at most", atLeast: "is at least" };
const timeUnits = [
  ["day", 86_400],
  ["hour", 3_600],
  ["minute", 60],
] as const;

/** Puts permissions into words for a consent screen, one sentence each, with the gas limit that will apply. */
export async function describePermissions(
  client: Client,
  { permissions }: { permissions: readonly Permission[] },
  { knownTokens }: DescribeOptions = {},
): Promise<PermissionsDescription> {
  const all = parsePermissions(permissions);
  return {
    permissions: await Promise.all(all.map((each) => describe(client, each, all, knownTokens))),
    warnings: [...new Set(all.flatMap(warnAbout))],
  };
}

/** Describes a session, or the one in a prepared grant, after checking that its terms give its id. */
export async function describeGrant(
  client: Client,
  session: UnsignedSession,
  options?: DescribeOptions,
): Promise<GrantDescription> {
  const { paymaster, expirySec } = compileSession(session);
  const validator = { address: addresses.sessionKeyValidator, abi: sessionKeyValidatorAbi };
  if (
    session.epoch > (await readContract(client, { ...validator, functionName: "epochOf", args: [session.account] }))
  ) {
    throw new InvalidArgumentError("session", "is for a future epoch: revoking all sessions would bring it to life.");
  }
  const until = new Date(expirySec * 1000).toUTCString();
  const through = paymaster ? `, only through the paymaster ${paymaster}` : "";
  return {
    summary: `The key ${session.key} may act for the account ${session.account} on chain ${session.chainId} until ${until}${through}.`,
    ...(await describePermissions(client, session, options)),
  };
}

async function describe(
  client: Client,
  { type, data }: ParsedPermission,
  all: ParsedPermission[],
  knownTokens: DescribeOptions["knownTokens"],
): Promise<string> {
  switch (type) {
    case "root":
      return "Act as a co-owner of the account until the session expires: move every asset and change its settings.";
    case "gas-limit":
      return `Spend ${describeLimit(toLimit(data.limit, data.period), getNativeUnit(client))} on network fees.`;
    case "native-token-transfer":
      return `Send ${describeLimit(toLimit(data.allowance, data.period), getNativeUnit(client))} to ${either(data.recipients)}.`;
    case "erc20-token-transfer": {
      const limit = describeLimit(
        toLimit(data.allowance, data.period),
        await getTokenUnit(client, data.address, knownTokens),
      );
      const approvals = data.spenders ? `, or approve it for ${either(data.spenders)} to spend` : "";
      return `Send ${limit} to ${either(data.recipients)}${approvals}.`;
    }
    case "account-functions":
      return `Call ${data.functions.join(" or ")} on the account, where a module serves it.`;
    default: {
      const target = "address" in data ? data.address : undefined;
      const { functions = ["any function"], conditions = [] } = "functions" in data ? data : {};
      const except = limitedTokens(all).length > 0 ? " except the tokens listed here" : "";
      const where = conditions.length > 0 ? ` if ${conditions.map(describeCondition).join(" and ")}` : "";
      const value = mayCarryValue(target, all) ? `, paying from the ${getNativeUnit(client).name} allowance` : "";
      return `Call ${functions.join(" or ")} on ${target ?? `any contract${except}`}${where}${value}.`;
    }
  }
}

function warnAbout({ type, data }: ParsedPermission): string[] {
  switch (type) {
    case "root":
      return ["A co-owner can reconfigure the account, and so keep access after the session expires or is revoked."];
    case "contract-access":
    case "functions-on-contract":
    case "functions-on-all-contracts":
      return [
        "Contract calls are not counted against token limits. They can spend allowances that the account has already " +
          "given, and move or approve unlimited amounts of any token that they reach.",
      ];
    case "account-functions":
      return ["No limit here counts what a module does with the account's assets."];
    case "erc20-token-transfer":
      return data.spenders ? ["An approval stays in force after the session ends."] : [];
    default:
      return [];
  }
}

function describeLimit({ total, perPeriod, period }: Limit, unit: Unit): string {
  const bounds = [
    ...(period !== 0 && perPeriod !== unlimited ? [`${unit.format(perPeriod)} every ${describeDuration(period)}`] : []),
    ...(total !== unlimited ? [`${unit.format(total)} in total`] : []),
  ];
  return bounds.length > 0 ? `up to ${bounds.join(" and ")}` : `an unlimited amount of ${unit.name}`;
}

function describeDuration(seconds: number): string {
  const [name, length] = timeUnits.find(([, length]) => seconds % length === 0) ?? ["second", 1];
  return seconds === length ? name : `${seconds / length} ${name}s`;
}

function describeCondition({ index, operator, value }: Condition<string>): string {
  // A large value is most likely an address or a hash.
  const shown = BigInt(value) > unlimited ? `0x${value.slice(2).padStart(40, "0")}` : BigInt(value);
  return `argument ${index} ${comparisons[operator]} ${shown}`;
}

function either(addresses: readonly Address[] | undefined): string {
  return addresses?.join(" or ") ?? "anyone";
}
