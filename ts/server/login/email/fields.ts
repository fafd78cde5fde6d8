import { z } from "@hono/zod-openapi";
import { isMailAddress } from "../../mail/address.js";

/** One spelling for each user. A `+tag` makes another user, since only the mail's host knows if it is another person. */
export const loginEmail = z
  .string("must be text")
  .trim()
  // Checked before the case is folded, which turns some other letters into ASCII. better-auth asks for the second.
  .refine(
    (text) => isMailAddress(text) && z.email().safeParse(text).success,
    "must be an address such as ann@example.com",
  )
  .toLowerCase();

/** As people type and paste it: with spaces or a dash, in full-width digits, or with a mail reader's hidden marks. */
export const mailedCode = z
  .string("must be text")
  .max(64)
  .overwrite((text) => text.normalize("NFKC").replace(/[\s\p{Pd}\p{Cf}]/gu, ""))
  .refine((text) => /^\d{6}$/.test(text), "must be the six digits from the email");
