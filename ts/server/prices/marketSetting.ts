import { type Address, type Hex, keccak256, stringToHex } from "viem";
import { z } from "zod";
import { address, bytes32 } from "../api/fields.js";
import { httpUrl, wholeNumber } from "../settings/fields.js";

export interface FeedSettings {
  url: URL;
  /** The names of the members that lead to the price. */
  price: string[];
  /** The same for its time. Undefined if the operator vouches that the feed is live. */
  time: string[] | undefined;
  header: Record<string, string> | undefined;
}

export interface PoolSettings {
  pool: Address;
  chain: number;
  /** The token whose price is given, in the pool's other token. */
  base: Address;
  window: number;
  maxIdle: number;
}

export interface MarketSettings {
  id: string;
  dataKey: Hex;
  /** In seconds. */
  maxAge: number;
  cacheMs: number;
  /** Wei for each read. Undefined leaves the fee on chain as it is. */
  fee: bigint | undefined;
  source: FeedSettings | PoolSettings;
}

/** `.name`, `[0]`, or `["name"]` for a name that has a dot or a bracket in it. */
const pathStep = /\.([^.[\]]+)|\[(\d+)\]|\["([^"]*)"\]|\['([^']*)'\]/gy;

/** As JavaScript, jq or JSONPath would write it. */
const path = z.string().transform((text, context) => {
  const dotted = text.replace(/^(\$?\.|\$(?=\[))?(\[?)/, (_all, _root, bracket) => bracket || ".");
  const steps = [...dotted.matchAll(pathStep)];
  if (steps.map(([step]) => step).join("") === dotted) return steps.map((step) => step.slice(1).join(""));
  context.addIssue("must be a path such as data.0.price or data[0].price");
  return z.NEVER;
});

const wholeAmount = z
  .string()
  .regex(/^\d{1,30}$/, "must be a whole number of wei")
  .transform(BigInt);

const common = {
  id: z
    .string()
    .regex(/^[\w:./]{1,64}$/, "must be at most 64 letters, digits and any of _ : . /")
    .optional(),
  key: bytes32.optional(),
  maxAge: wholeNumber(1, 300).default(60),
  cacheMs: wholeNumber(0, 60_000).default(1000),
  fee: wholeAmount.optional(),
};

const feed = z.strictObject({
  ...common,
  url: httpUrl,
  price: path,
  time: path.transform((names) => (names.join(".") === "none" ? undefined : names)),
  header: z
    .string()
    .regex(/^[\w-]+: *[!-~][ -~]*$/, "must be a name, a colon and a value")
    .transform((text) => {
      const colon = text.indexOf(":");
      return { [text.slice(0, colon).toLowerCase()]: text.slice(colon + 1).trim() };
    })
    .optional(),
});

const pool = z.strictObject({
  ...common,
  pool: address,
  chain: wholeNumber(1, 2 ** 32 - 1),
  base: address,
  window: wholeNumber(60, 86_400).default(1800),
  maxIdle: wholeNumber(60, 31_536_000).default(86_400),
});

/** A value has spaces only between quotes. The last choice matches whatever is not such a word. */
const word = /(\w+)=(?:"([^"]+)"|'([^']+)'|([^\s"']\S*))(?!\S)|\S+/g;

/** Words of the form `name=value`. No message repeats one: a URL or a header may hold a key. */
export const marketWords = z.string().transform((text, context) => {
  const refuse = (message: string) => {
    context.addIssue(message);
    return z.NEVER;
  };
  const pairs = [...text.matchAll(word)].map(([, name, ...value]) => (name ? [name, value.join("")] : []));
  const words: Record<string, string> = Object.fromEntries(pairs);
  if (pairs.some((pair) => pair.length === 0) || Object.keys(words).length < pairs.length) {
    return refuse(
      "must be words of the form name=value, with each name once, and quotes around a value that has spaces",
    );
  }
  if ("url" in words === "pool" in words) return refuse("must have either url= or pool=");

  const schema = "url" in words ? feed : pool;
  const names = Object.keys(schema.shape);
  if (Object.keys(words).some((name) => !names.includes(name))) return refuse(`takes only ${names.join(", ")}`);
  const parsed = schema.safeParse(words);
  if (parsed.success) return parsed.data;
  const [issue] = parsed.error.issues;
  const name = String(issue?.path[0]);
  return refuse(name in words ? `has a word ${name}= that ${issue?.message}` : `lacks ${name}=`);
});

/** @param name The end of the variable's name, which is the market's id unless its words give another. */
export function toMarket(name: string, words: z.output<typeof marketWords>): MarketSettings {
  const { id = name, key, maxAge, cacheMs, fee, ...source } = words;
  const dataKey = key ?? keccak256(stringToHex(id));
  return { id, dataKey, maxAge, cacheMs, fee, source: "url" in source ? { header: undefined, ...source } : source };
}
