import { type Address, concat, getAddress, type Hex, hexToNumber, isAddressEqual, size, slice, toHex } from "viem";
import { assertBytes, assertNonZeroAddress, assertWholeNumber } from "../errors/assertions.js";
import { InvalidArgumentError } from "../errors/base.js";

/** In the order of the contracts' `RouterKind`. */
const routerKinds = ["SwapRouter", "SwapRouter02"] as const;
const tokenLength = 20;
const hopLength = 23;
/** Fees are in millionths. */
const wholeFee = 1_000_000;

/** A route through Uniswap v3, as the contracts take it. */
export type SwapRoute = { router: Address; kind: number; path: Hex };

export type SwapRouteParameters = {
  router: Address;
  /** Which of Uniswap's two routers it is. They take different arguments. */
  kind: (typeof routerKinds)[number];
  /** From the sold token to the bought one. */
  tokens: readonly Address[];
  /** The fee tier of each pool between them, in millionths: 3000 is 0.3%. */
  fees: readonly number[];
};

export function toSwapRoute({ router, kind, tokens, fees }: SwapRouteParameters): SwapRoute {
  assertNonZeroAddress("router", router);
  if (!routerKinds.includes(kind)) {
    throw new InvalidArgumentError("kind", `must be ${routerKinds.join(" or ")}, but is ${String(kind)}.`);
  }
  if (!Array.isArray(tokens) || tokens.length < 2) {
    throw new InvalidArgumentError("tokens", "must list at least the sold token and the bought one.");
  }
  if (!Array.isArray(fees) || fees.length !== tokens.length - 1) {
    throw new InvalidArgumentError("fees", `must have one entry for each of the ${tokens.length - 1} pool(s).`);
  }
  const parts = tokens.flatMap((token, index) => {
    assertNonZeroAddress(`tokens[${index}]`, token);
    if (tokens.slice(0, index).some((earlier) => isAddressEqual(earlier, token))) {
      throw new InvalidArgumentError(`tokens[${index}]`, "is already on the route.");
    }
    return index === 0 ? [token] : [encodeFee(`fees[${index - 1}]`, fees[index - 1]), token];
  });
  return { router, kind: routerKinds.indexOf(kind), path: concat(parts).toLowerCase() as Hex };
}

export function parseSwapRoute(route: SwapRoute): SwapRouteParameters & { tokenIn: Address; tokenOut: Address } {
  const { router, path } = route ?? {};
  const kind = routerKinds[route?.kind];
  if (!kind) throw new InvalidArgumentError("route", "must come from `toSwapRoute`.");
  assertNonZeroAddress("route.router", router);
  assertBytes("route.path", path);
  const hops = (size(path) - tokenLength) / hopLength;
  if (!Number.isInteger(hops) || hops < 1) {
    throw new InvalidArgumentError("route.path", "must be a token, followed by a fee and a token for each pool.");
  }
  const tokenAt = (index: number) => getAddress(slice(path, index * hopLength, index * hopLength + tokenLength));
  const feeAt = (index: number) => hexToNumber(slice(path, index * hopLength + tokenLength, (index + 1) * hopLength));
  return {
    router,
    kind,
    tokens: Array.from({ length: hops + 1 }, (_, index) => tokenAt(index)),
    fees: Array.from({ length: hops }, (_, index) => feeAt(index)),
    tokenIn: tokenAt(0),
    tokenOut: tokenAt(hops),
  };
}

export function assertSwapRoute(route: SwapRoute): void {
  const { tokenIn, tokenOut } = parseSwapRoute(route);
  if (tokenIn === tokenOut) throw new InvalidArgumentError("route", "must not end in the token that it sells.");
}

function encodeFee(argument: string, fee: unknown): Hex {
  assertWholeNumber(argument, fee, 24);
  if (fee >= wholeFee) throw new InvalidArgumentError(argument, `must be below ${wholeFee}, but is ${fee}.`);
  return toHex(fee, { size: 3 });
}
