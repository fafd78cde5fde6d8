import { type Address, getAddress, type Hex, toFunctionSelector, zeroAddress } from "viem";
import { mortiseAccountAbi } from "../../bindings/abis.js";
import { executeUserOpSelector } from "../../sdk/account/calls.js";
import { AbiReader } from "./AbiReader.js";

type Call = { to: string; value: bigint; data: AbiReader };
type Decoder = (args: AbiReader, account: string) => Iterable<Call>;

/** Those that the account makes to itself included. */
const maxCalls = 1000;

const asSelfCall: Decoder = (args, account) => [{ to: account, value: 0n, data: args.bytes(0) }];

/** The functions by which an account makes calls: ERC-7579's, ERC-6900's and SimpleAccount's. */
const decoders = new Map(
  Object.entries<Decoder>({
    "execute(bytes32,bytes)": readErc7579,
    "execute(address,uint256,bytes)": (args) => [readTuple(args)],
    "executeBatch((address,uint256,bytes)[])": readTuples,
    "executeBatch(address[],uint256[],bytes[])": readColumns,
    "executeWithRuntimeValidation(bytes,bytes)": asSelfCall,
    "executeWithAuthorization(bytes,bytes)": asSelfCall,
  }).map(([signature, decoder]) => [toFunctionSelector(signature), decoder]),
);

const upgradeSelector = toFunctionSelector("upgradeToAndCall(address,bytes)");

/** The rest of Mortise's functions, ERC-7579's `installModule` among them, act on the account itself. */
const managementSelectors = new Set(
  mortiseAccountAbi
    .filter((item) => item.type === "function")
    .filter(({ name }) => !/^(execute|initialize|upgradeToAndCall)/.test(name))
    .map((item) => toFunctionSelector(item)),
);

/**
 * Every address that an operation's calldata has the account call, through any depth of calls to itself. The account
 * is among them if it manages itself. Undefined for a delegatecall, and for anything unknown or malformed.
 */
export function getTargets({ sender, callData }: { sender: Address; callData: Hex }): Address[] | undefined {
  const digits = callData.toLowerCase();
  const start = digits.startsWith(executeUserOpSelector) ? executeUserOpSelector.length : 2;
  try {
    return [...collectTargets(sender.toLowerCase(), new AbiReader(digits.slice(start)))].map((to) => getAddress(to));
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

function collectTargets(account: string, callData: AbiReader): Set<string> {
  const targets = new Set<string>();
  const selfCalls = [callData];
  let count = 0;
  for (const selfCall of selfCalls) {
    if (selfCall.digits === "") continue;
    const selector = `0x${selfCall.slice(0, 4).digits}` as const;
    const args = selfCall.slice(4);
    // An upgrade runs its data by delegatecall.
    if (managementSelectors.has(selector) || (selector === upgradeSelector && args.bytes(1).digits === "")) {
      targets.add(account);
      continue;
    }
    const decode = decoders.get(selector);
    if (!decode) throw new RangeError("The function is unknown.");
    for (const { to, value, data } of decode(args, account)) {
      if (++count > maxCalls) throw new RangeError("There are too many calls.");
      // To some accounts zero means themselves, and to others it is a place to burn ether.
      const mayBeSelf = to === account || to === zeroAddress;
      if (mayBeSelf) selfCalls.push(data);
      if (!mayBeSelf || (to === zeroAddress && value > 0n)) targets.add(to);
    }
  }
  return targets;
}

/** A single call or a batch, plain or try, with no vendor's extension in the mode. */
function readErc7579(args: AbiReader): Iterable<Call> {
  const mode = args.slice(0, 32).digits;
  if (!/^0[01]0[01]0{60}$/.test(mode)) throw new RangeError("The mode is delegatecall, or unknown.");
  const execution = args.bytes(1);
  if (mode.startsWith("01")) return readTuples(execution);
  return [{ to: `0x${execution.slice(0, 20).digits}`, value: execution.slice(20).word(0), data: execution.slice(52) }];
}

function readTuple(tuple: AbiReader): Call {
  return { to: tuple.address(0), value: tuple.word(1), data: tuple.bytes(2) };
}

function* readTuples(args: AbiReader): Iterable<Call> {
  const { length, items } = args.array(0);
  for (let index = 0; index < length; index++) yield readTuple(items.follow(index));
}

/** SimpleAccount 0.7 takes an empty list of values for all zero. */
function* readColumns(args: AbiReader): Iterable<Call> {
  const [targets, values, data] = [args.array(0), args.array(1), args.array(2)];
  for (let index = 0; index < targets.length; index++) {
    const value = values.length === 0 ? 0n : values.items.word(index);
    yield { to: targets.items.address(index), value, data: data.items.bytes(index) };
  }
}
