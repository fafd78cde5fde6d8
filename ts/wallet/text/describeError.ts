import { plainText } from "./plainText.js";

const unreachable = "The wallet could not reach its server. Check your connection and try again.";

/** Plain words for the failures that an ordinary user meets, by the error's `code` or `name`. */
const explanations = new Map([
  ["NotAllowedError", "No passkey was used: the request was closed or timed out, or this device has none."],
  ["UNREACHABLE", unreachable],
  ["HttpRequestError", unreachable],
  ["AA21", "Your account does not hold enough to pay the network fee."],
  ["CALLS_PENDING", "An earlier payment is still on its way. Wait for it, or cancel it on the home page."],
  ["CALLS_NOT_PENDING", "It is too late to change this payment: the network has already dealt with it."],
  ["SEND_UNCONFIRMED", "The connection broke, and this may have been sent. Check your activity before you try again."],
]);

function chainOf(error: unknown): object[] {
  const chain: object[] = [];
  for (let link = error; typeof link === "object" && link !== null && !chain.includes(link); ) {
    chain.push(link);
    link = Reflect.get(link, "cause");
  }
  return chain;
}

function textOf(error: object, field: string): string | undefined {
  const value: unknown = Reflect.get(error, field);
  return typeof value === "string" && value !== "" ? value : undefined;
}

export function hasCode(error: unknown, code: string): boolean {
  return chainOf(error).some((link) => textOf(link, "code") === code);
}

/** A sentence for the user. It may quote a contract, so it is made plain. */
export function describeError(error: unknown): string {
  if (typeof error === "string") return plainText(error);
  const chain = chainOf(error);
  for (const link of chain) {
    const known = explanations.get(textOf(link, "code") ?? "") ?? explanations.get(textOf(link, "name") ?? "");
    if (known) return known;
  }
  const [outer = {}] = chain;
  return plainText(textOf(outer, "shortMessage") ?? textOf(outer, "message") ?? "Something went wrong. Try again.");
}
