import { createRoute, z } from "@hono/zod-openapi";
import { uuid } from "../../api/fields.js";
import { jsonResponse } from "../../http/replies.js";
import type { App } from "../../shell.js";
import { LoginRefusal } from "../LoginRefusal.js";
import type { Sessions } from "../Sessions.js";
import { jsonBody, refusalResponse, sessionResponse } from "../schemas.js";
import type { Factors } from "./Factors.js";

export const multiFactorCode = z.string("must be text").max(100, "must be at most 100 characters");

const proof = { multiFactorCode: multiFactorCode.optional() };
const multiFactorType = z.literal("totp", 'must be "totp"');
const multiFactors = z.array(z.object({ multiFactorId: z.uuid(), multiFactorType, createdAt: z.iso.datetime() }));
const newFactor = z.object({ multiFactorId: z.uuid(), multiFactorType, multiFactorTotpUrl: z.string() });
const backupCodes = z.array(z.string());

export const gateRefusals = {
  401: refusalResponse("`NOT_SIGNED_IN`"),
  403: refusalResponse("`MFA_REQUIRED`, with `multiFactors`"),
};
export const codeRefusals = {
  ...gateRefusals,
  400: refusalResponse("`INVALID_MFA_CODE`"),
  429: refusalResponse("`TOO_MANY_ATTEMPTS`, with `retryAfter`"),
};
const notFound = refusalResponse("`FACTOR_NOT_FOUND`");

const validate = createRoute({
  method: "post",
  path: "/auth/mfa/validate",
  summary: "Finishes a login with an authenticator's code or a backup code",
  request: jsonBody(z.object({ multiFactorCode, multiFactorId: uuid.optional() })),
  responses: { 200: sessionResponse, ...codeRefusals, 404: notFound },
});

const list = createRoute({
  method: "get",
  path: "/auth/mfa",
  summary: "Lists the user's authenticators",
  responses: {
    200: jsonResponse("Oldest first", z.object({ multiFactors, backupCodesLeft: z.int() })),
    ...gateRefusals,
  },
});

const add = createRoute({
  method: "post",
  path: "/auth/mfa/add",
  summary: "Starts to set up an authenticator",
  request: jsonBody(z.object({ multiFactorType, ...proof })),
  responses: {
    200: jsonResponse("Its otpauth URL, which holds the seed", newFactor.extend({ multiFactors: z.array(newFactor) })),
    ...codeRefusals,
    409: refusalResponse("`TOO_MANY_FACTORS`"),
  },
});

const verify = createRoute({
  method: "post",
  path: "/auth/mfa/verify",
  summary: "Turns an authenticator on, and ends the user's other sessions",
  request: jsonBody(z.object({ multiFactorId: uuid, multiFactorCode })),
  responses: {
    200: jsonResponse(
      "Backup codes come with the first",
      z.object({ multiFactors, backupCodes: backupCodes.optional() }),
    ),
    ...codeRefusals,
    404: notFound,
  },
});

const remove = createRoute({
  method: "post",
  path: "/auth/mfa/remove",
  summary: "Removes authenticators, and ends the user's other sessions",
  request: jsonBody(z.object({ multiFactorIds: z.array(uuid).min(1, "must name a factor").max(20), ...proof })),
  responses: { 200: jsonResponse("Those that are left", z.object({ multiFactors })), ...codeRefusals, 404: notFound },
});

const renewBackupCodes = createRoute({
  method: "post",
  path: "/auth/mfa/backup-codes",
  summary: "Replaces the user's backup codes",
  request: jsonBody(z.object(proof)),
  responses: {
    200: jsonResponse("They are never shown again", z.object({ backupCodes })),
    ...codeRefusals,
    409: refusalResponse("`NO_FACTOR`"),
  },
});

/** `/auth/mfa` */
export function addFactorRoutes(app: App, { sessions, factors }: { sessions: Sessions; factors: Factors }): void {
  app.openapi(validate, async (context) => {
    const session = await sessions.find(context.req.raw);
    if (!session) throw new LoginRefusal(401, "NOT_SIGNED_IN", "Sign in first.");
    const body = context.req.valid("json");
    await factors.validate(session, body.multiFactorCode, body.multiFactorId);
    return context.json(await sessions.describe(context.req.raw), 200);
  });

  app.openapi(list, async (context) => {
    const { userId } = await sessions.requireSignedIn(context.req.raw);
    const backupCodesLeft = await factors.countBackupCodes(userId);
    return context.json({ multiFactors: await factors.list(userId), backupCodesLeft }, 200);
  });

  app.openapi(add, async (context) => {
    const session = await sessions.requireSignedIn(context.req.raw);
    const factor = await factors.add(session, context.req.valid("json").multiFactorCode);
    return context.json({ ...factor, multiFactors: [factor] }, 200);
  });

  app.openapi(verify, async (context) => {
    const session = await sessions.requireSignedIn(context.req.raw);
    const { multiFactorId: id, multiFactorCode: code } = context.req.valid("json");
    return context.json(await factors.verify(session, id, code, (tx) => sessions.endOthers(session, tx)), 200);
  });

  app.openapi(remove, async (context) => {
    const session = await sessions.requireSignedIn(context.req.raw);
    const { multiFactorIds: ids, multiFactorCode: code } = context.req.valid("json");
    const left = await factors.remove(session, ids, code, (tx) => sessions.endOthers(session, tx));
    return context.json({ multiFactors: left }, 200);
  });

  app.openapi(renewBackupCodes, async (context) => {
    const session = await sessions.requireSignedIn(context.req.raw);
    const codes = await factors.replaceBackupCodes(session, context.req.valid("json").multiFactorCode);
    return context.json({ backupCodes: codes }, 200);
  });
}
