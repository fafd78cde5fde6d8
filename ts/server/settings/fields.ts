import type { Hex } from "viem";
import { privateKeyToAccount } from "viem/accounts";
import { z } from "zod";

// No message here repeats its input.

export function wholeNumber(min: number, max: number) {
  return z
    .string()
    .refine(
      (text) => /^\d+$/.test(text) && Number(text) >= min && Number(text) <= max,
      `must be a whole number from ${min} to ${max}`,
    )
    .transform(Number);
}

/** Also takes true and false, yes and no, and 1 and 0, in any case. */
export const onOrOff = z.stringbool({ error: "must be on or off" });

/** Items between commas or spaces. */
export function listOf<T>(item: z.ZodType<T, string>) {
  return z
    .string()
    .transform((text) => text.split(/[\s,]+/).filter(Boolean))
    .pipe(z.array(item));
}

export const httpUrl = z
  .string()
  .refine((text) => !/[<>]|\$\{/.test(text), "still holds a placeholder, where the real value belongs")
  .refine(isHttpUrl, "must be a URL that starts with http:// or https://, with any space, # or % in it percent-encoded")
  .transform((text) => new URL(text));

/** An origin as a browser sends it, or `*`. */
export const origin = z
  .string()
  .refine(
    (text) => text === "*" || (isHttpUrl(text) && !text.includes("*") && /^\w+:\/\/[^/?@]+\/?$/.test(text)),
    "must be * or a list of origins without paths, such as https://app.example.com",
  )
  .transform((text) => (text === "*" ? text : new URL(text).origin));

/** A private key, with or without its `0x`, as the account that signs with it. */
export const signingKey = z.string().transform((text, context) => {
  try {
    return privateKeyToAccount(text.replace(/^(0x)?/i, "0x") as Hex);
  } catch {
    context.addIssue("must be a private key of 64 hexadecimal digits");
    return z.NEVER;
  }
});

function isHttpUrl(text: string): boolean {
  try {
    decodeURIComponent(text);
  } catch {
    return false;
  }
  return /^https?:\/\/[^\s#]+$/i.test(text) && URL.canParse(text);
}
