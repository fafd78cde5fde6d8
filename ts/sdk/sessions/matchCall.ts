import { type Address, getAddress, type Hex, isAddressEqual, maxUint160, numberToHex, size, slice } from "viem";
import type { CompiledSession, SessionLeaf } from "./compilePermissions.js";
import type { Condition, ParsedPermission } from "./permissions.js";
import { includesAddress } from "./protectedTargets.js";
import { limitedTokens, mayCarryValue } from "./rules.js";

export type FullCall = { to: Address; value: bigint; data: Hex };

/** `tokenAmount` is what the call counts against its target's limit. `refusal` follows the permission's name. */
export type Verdict = { tokenAmount: bigint; refusal?: undefined } | { refusal: string };

type DataOf<type> = Extract<ParsedPermission, { type: type }>["data"];

const transfer = "0xa9059cbb";
const approve = "0x095ea7b3";
const allowed = { tokenAmount: 0n };

/** Judges a call as the leaf's rule will on chain. It returns nothing if the leaf is about other calls. */
export function matchCall(session: CompiledSession, leaf: SessionLeaf, call: FullCall): Verdict | undefined {
  const { type, data } = leaf.permission;
  switch (type) {
    case "native-token-transfer":
      if (call.data !== "0x") return undefined;
      return !data.recipients || includesAddress(data.recipients, call.to)
        ? allowed
        : { refusal: `does not name the recipient ${call.to}` };
    case "erc20-token-transfer":
      return isAddressEqual(data.address, call.to) ? matchTokenCall(data, call) : undefined;
    case "contract-access":
    case "functions-on-contract":
      if (!isAddressEqual(data.address, call.to)) return undefined;
      return matchContractCall("functions" in data ? data : {}, call, mayCarryValue(call.to, session.permissions));
    case "functions-on-all-contracts":
      if (includesAddress(limitedTokens(session.permissions), call.to)) return undefined;
      return matchContractCall(data, call, mayCarryValue(undefined, session.permissions));
    default:
      return undefined;
  }
}

export function selectorOf(data: Hex): Hex {
  return data.slice(0, 10).toLowerCase() as Hex;
}

function matchTokenCall({ recipients, spenders = [] }: DataOf<"erc20-token-transfer">, call: FullCall): Verdict {
  const selector = selectorOf(call.data);
  if (call.value !== 0n || (selector !== transfer && selector !== approve)) {
    return { refusal: "allows only `transfer` and `approve`, with no value" };
  }
  const [word, tokenAmount] = [wordAt(call.data, 0), wordAt(call.data, 1)];
  if (word === undefined || tokenAmount === undefined || word > maxUint160) {
    return { refusal: "cannot read the call's arguments" };
  }
  const party = getAddress(numberToHex(word, { size: 20 }));
  const [role, named] = selector === approve ? ["spender", spenders] : ["recipient", recipients];
  return !named || includesAddress(named, party) ? { tokenAmount } : { refusal: `does not name the ${role} ${party}` };
}

function matchContractCall(
  { functions, conditions = [] }: Partial<DataOf<"functions-on-all-contracts">>,
  { value, data }: FullCall,
  isPayable: boolean,
): Verdict {
  if (size(data) < 4) return { refusal: "allows only function calls" };
  if (functions && !functions.includes(selectorOf(data))) {
    return { refusal: `does not name the function ${selectorOf(data)}` };
  }
  if (value !== 0n && !isPayable) return { refusal: "allows no value without a `native-token-transfer` to its target" };
  const broken = conditions.find((condition) => !holds(condition, wordAt(data, condition.index)));
  return broken ? { refusal: `requires argument ${broken.index} to be ${broken.operator} ${broken.value}` } : allowed;
}

function holds({ operator, value }: Condition<Hex>, argument: bigint | undefined): boolean {
  if (argument === undefined) return false;
  const bound = BigInt(value);
  return {
    equal: argument === bound,
    notEqual: argument !== bound,
    atMost: argument <= bound,
    atLeast: argument >= bound,
  }[operator];
}

function wordAt(data: Hex, index: number): bigint | undefined {
  const start = 4 + 32 * index;
  return size(data) < start + 32 ? undefined : BigInt(slice(data, start, start + 32));
}
