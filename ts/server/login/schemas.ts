import { z } from "@hono/zod-openapi";
import { jsonResponse } from "../http/replies.js";

const factor = z.object({ multiFactorId: z.string(), multiFactorType: z.literal("totp"), createdAt: z.string() });
const user = z.object({
  userId: z.string(),
  email: z.string(),
  address: z.string().openapi({ description: "The custodial signer" }),
  accounts: z.record(z.string(), z.string()).openapi({ description: "The chosen account, by chain id" }),
});

export const sessionSchema = z
  .discriminatedUnion("status", [
    z.object({ status: z.literal("signedOut") }),
    z.object({ status: z.literal("mfaRequired"), email: z.string(), multiFactors: z.array(factor) }),
    z.object({ status: z.literal("signedIn"), user }),
  ])
  .openapi("LoginSession");

export type SessionView = z.infer<typeof sessionSchema>;

export const sessionResponse = jsonResponse("The caller's session", sessionSchema);

export const redirectUrl = z.string("must be text").max(2000, "must be at most 2000 characters").optional();

const refusal = z.looseObject({ error: z.string(), code: z.string() }).openapi("LoginRefusal");

export const refusalResponse = (description: string) => jsonResponse(description, refusal);

export function jsonBody<Schema extends z.ZodType>(schema: Schema) {
  return { body: { required: true, content: { "application/json": { schema } } } };
}
