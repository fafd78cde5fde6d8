import { z } from "@hono/zod-openapi";
import { type Address, encodeFunctionData, type Hex, isAddress, maxUint256 } from "viem";
import { socialRecoveryModuleAbi as abi } from "../../../bindings/abis.js";
import { encodeTransfer } from "../../../sdk/recovery/social/relayed.js";
import { address, bytes, chainId } from "../../api/fields.js";
import { rawChildren, rawMember } from "../../jsonRpc/rawJson.js";
import { moduleAddress } from "./context.js";
import { invalid } from "./RelayError.js";

export interface RelayRequest {
  chainId: number | undefined;
  account: Address;
  newOwner: Address;
  nonce: bigint;
  /** The module's `execute`, built here: no byte of the caller's chooses what is called. */
  data: Hex;
}

const maxSignatureBytes = 32_768;
const wholeNumbers = ["nonce", "deadline"];

const text = z.string("must be a string").trim();
const pastedAddress = text.pipe(address);

const uint256 = z
  .string("must be a whole number, or a string that holds one")
  .trim()
  .refine((digits) => !/^[\d.]+e/i.test(digits), {
    error: "has an exponent, so its digits may have been rounded away: send it as a string",
    abort: true,
  })
  .regex(/^(\d{1,78}|0x[0-9a-f]{1,64})$/i, "must be a whole number of at most 256 bits, in decimal or after 0x")
  .transform((digits) => BigInt(digits))
  .refine((value) => value <= maxUint256, "must fit 256 bits")
  .openapi({ type: ["string", "integer"], description: "A JSON number keeps every digit." });

/** Clients name an owner's fields differently. A wrong pick does no harm, since the guardians signed the address. */
function pickAddress(owner: unknown): unknown {
  if (typeof owner !== "object" || owner === null || Array.isArray(owner)) return owner;
  if ("address" in owner) return owner.address;
  const found = Object.values(owner)
    .flat()
    .filter((value) => typeof value === "string" && isAddress(value.trim(), { strict: false }));
  return found.length === 1 ? found[0] : owner;
}

export const requestSchema = z.object(
  {
    walletAddress: pastedAddress,
    newOwner: z
      .preprocess(
        pickAddress,
        z.string('must be one address, or an object such as {"address": "0x…"}').pipe(pastedAddress),
      )
      .openapi({ type: ["string", "object"], description: "An address, or an object that holds one." }),
    signature: text
      .pipe(bytes)
      .refine((hex) => hex.length >= 2 + 2 * 65, "must hold 65 bytes for each guardian")
      .refine((hex) => hex.length <= 2 + 2 * maxSignatureBytes, `must be at most ${maxSignatureBytes} bytes`),
    nonce: uint256,
    deadline: uint256,
    chainId: chainId.nullish(),
    moduleAddress: pastedAddress
      .refine((named) => named === moduleAddress, `must be ${moduleAddress}, the only module that this relayer calls`)
      .nullish(),
    calldata: text.pipe(bytes).nullish(),
    params: z.unknown().optional().openapi({ description: "Ignored." }),
  },
  "must be a JSON object",
);

/** Reads a body of `POST /recovery-account`, or throws a `RelayError` that names the field at fault. */
export function parseRequest(body: string): RelayRequest {
  const result = requestSchema.safeParse(readJson(body), { reportInput: true });
  if (!result.success) {
    const [issue] = result.error.issues;
    const isMissing = issue?.code === "invalid_type" && issue.input === undefined;
    throw invalid(`${issue?.path.join(".") || "The body"} ${isMissing ? "is missing" : issue?.message}.`);
  }
  const { walletAddress: account, newOwner, signature, nonce, deadline, calldata } = result.data;
  const transfer = encodeTransfer({ account, newOwner });
  const args = [account, transfer, nonce, signature, deadline] as const;
  const data = encodeFunctionData({ abi, functionName: "execute", args });
  if (calldata && !["0x", transfer, data].includes(calldata)) {
    throw invalid("calldata must be transferOwnership(walletAddress, newOwner): this relayer pays for nothing else.");
  }
  return { chainId: result.data.chainId ?? undefined, account, newOwner, nonce, data };
}

/** Like `JSON.parse`, but a number that may not fit a double comes back as its own text. */
function readJson(body: string): unknown {
  let value: unknown;
  try {
    value = JSON.parse(body);
  } catch {
    throw invalid("The body is not JSON.");
  }
  if (typeof value !== "object" || value === null || Array.isArray(value)) return value;
  const members = rawChildren(body);
  const fields: Record<string, unknown> = { ...value };
  for (const name of wholeNumbers) if (typeof fields[name] === "number") fields[name] = rawMember(members, name);
  return fields;
}
