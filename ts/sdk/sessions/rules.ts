import { type Address, concat, encodeAbiParameters, encodePacked, type Hex, parseAbiParameters } from "viem";
import { addresses } from "../../bindings/addresses.js";
import { packLimit, toLimit, unlimited } from "./limit.js";
import { ofType, operators, type ParsedPermission } from "./permissions.js";
import { includesAddress } from "./protectedTargets.js";

/** A leaf's `sessionValidationModule` and `sessionKeyData`. */
export type Rule = { module: Address; data: Hex };

const anyContract = "0x0000000000000000000000000000000000000000";
const coOwner = "0x0000000000000000000000000000000000000002";
const accountFunction = "0x0000000000000000000000000000000000000001";
const callRuleParameters = parseAbiParameters("(address, bytes4[], uint256, (uint256, uint8, uint256)[], address[])");

export function toRules({ type, data }: ParsedPermission, all: readonly ParsedPermission[]): Rule[] {
  switch (type) {
    case "gas-limit":
      return [];
    case "root":
      return [{ module: coOwner, data: "0x" }];
    case "account-functions":
      return data.functions.map((selector) => ({ module: accountFunction, data: selector }));
    case "native-token-transfer": {
      const recipients = encodeAbiParameters([{ type: "address[]" }], [data.recipients ?? []]);
      return [{ module: addresses.nativeTransferRule, data: recipients }];
    }
    case "erc20-token-transfer": {
      const { address, allowance, period, recipients = [], spenders = [] } = data;
      const limit = packLimit(toLimit(allowance, period));
      const head = encodePacked(["address", "uint256", "uint8"], [address, limit, recipients.length]);
      return [{ module: addresses.erc20Rule, data: concat([head, ...recipients, ...spenders]).toLowerCase() as Hex }];
    }
    default: {
      const target = "address" in data ? data.address : undefined;
      const { functions = [], conditions = [] } = "functions" in data ? data : {};
      const rule = [
        target ?? anyContract,
        functions,
        mayCarryValue(target, all) ? unlimited : 0n,
        conditions.map(
          ({ index, operator, value }) => [BigInt(index), operators.indexOf(operator), BigInt(value)] as const,
        ),
        target ? [] : limitedTokens(all),
      ] as const;
      return [{ module: addresses.contractCallRule, data: encodeAbiParameters(callRuleParameters, [rule]) }];
    }
  }
}

/** A contract call must not be a way round the native permission's recipients. No `target` means any contract. */
export function mayCarryValue(target: Address | undefined, all: readonly ParsedPermission[]): boolean {
  return ofType(all, "native-token-transfer").some(
    ({ data: { recipients } }) => !recipients || (target !== undefined && includesAddress(recipients, target)),
  );
}

export function limitedTokens(all: readonly ParsedPermission[]): Address[] {
  return ofType(all, "erc20-token-transfer").map(({ data }) => data.address);
}
