import { EmailError } from "./errors.js";
import type { Field } from "./fields.js";
import { squeeze } from "./octets.js";
import { outlineOf } from "./outline.js";

type Mark = { name: string; kind: string; applies?: (keyword: string) => boolean };

const autoReply = "an automatic reply";

const marks: Mark[] = [
  { name: "Auto-Submitted", kind: autoReply, applies: (keyword) => keyword !== "no" },
  { name: "X-Autoreply", kind: autoReply },
  { name: "X-Autorespond", kind: autoReply },
  {
    name: "Precedence",
    kind: "automatic mail",
    applies: (keyword) => ["auto_reply", "bulk", "junk", "list"].includes(keyword),
  },
  { name: "Content-Type", kind: "a bounce or a receipt", applies: (keyword) => keyword === "multipart/report" },
  { name: "In-Reply-To", kind: "a reply" },
  { name: "References", kind: "a reply" },
  // The receiving server adds this one, so no signature covers it.
  { name: "Return-Path", kind: "a bounce", applies: (keyword) => keyword === "<>" },
];

/** Refuses a reply, an automatic reply or a bounce. The verifier does the same, but sees only the signed fields. */
export function assertNotResponse(fields: readonly Field[]): void {
  for (const { name, kind, applies = () => true } of marks) {
    if (fields.some((field) => field.name === name.toLowerCase() && applies(keywordOf(field)))) {
      throw new EmailError(
        "EMAIL_IS_RESPONSE",
        `The ${name} header shows that this is ${kind}, which approves nothing.`,
        {
          nextStep: "The guardian must send a new message, from the mailto: link.",
        },
      );
    }
  }
}

/** The first word of the value, without comments or parameters. */
function keywordOf({ value }: Field): string {
  const [keyword = ""] = /^<>$|^[\w!#$%&'*+/=?^`{|}~-]+/.exec(squeeze(outlineOf(value).outline)) ?? [];
  return keyword.toLowerCase();
}
