import { createRoute, z } from "@hono/zod-openapi";
import { type Address, isAddressEqual } from "viem";
import { address, bytes32 } from "../api/fields.js";
import { jsonResponse } from "../http/replies.js";
import type { Factors } from "../login/factors/Factors.js";
import { codeRefusals, gateRefusals, multiFactorCode } from "../login/factors/routes.js";
import { LoginRefusal } from "../login/LoginRefusal.js";
import type { Session, Sessions } from "../login/Sessions.js";
import { jsonBody, refusalResponse } from "../login/schemas.js";
import type { App } from "../shell.js";
import type { Signers } from "./Signers.js";

const recentLoginMs = 10 * 60_000;
const changed = refusalResponse("`SIGNER_CHANGED`: `address` is not the signed-in user's key");

const sign = createRoute({
  method: "post",
  path: "/auth/signer/sign",
  summary: "Signs a hash with the key that the server keeps for the user",
  request: jsonBody(z.object({ hash: bytes32, address: address.optional() })),
  responses: { 200: jsonResponse("r, s and v", z.object({ signature: z.string() })), ...gateRefusals, 409: changed },
});

const exportKey = createRoute({
  method: "post",
  path: "/auth/signer/export",
  summary: "Gives the user their private key. The server keeps its copy.",
  request: jsonBody(z.object({ multiFactorCode: multiFactorCode.optional(), address: address.optional() })),
  responses: {
    200: jsonResponse("The key", z.object({ privateKey: z.string() })),
    ...codeRefusals,
    403: refusalResponse("`LOGIN_TOO_OLD`, or `MFA_REQUIRED` with `multiFactors`"),
    409: changed,
  },
});

type Parts = { sessions: Sessions; factors: Factors; signers: Signers };

/** `/auth/signer` */
export function addSignerRoutes(app: App, { sessions, factors, signers }: Parts): void {
  /** A page names the key that it expects, because another tab may have signed in as someone else. */
  async function admit(request: Request, expected: Address | undefined): Promise<Session> {
    const session = await sessions.requireSignedIn(request);
    if (!expected || isAddressEqual(expected, await signers.addressOf(session.userId))) return session;
    throw new LoginRefusal(409, "SIGNER_CHANGED", "Someone else has signed in on this browser. Sign in again.");
  }

  /** A factor that was set up during this session proves nothing about who is at it. */
  async function requireRecentLoginOrOlderFactor({ userId, createdAt }: Session): Promise<void> {
    if (Date.now() - createdAt.getTime() < recentLoginMs) return;
    if ((await factors.list(userId)).some((factor) => new Date(factor.createdAt) < createdAt)) return;
    throw new LoginRefusal(403, "LOGIN_TOO_OLD", "Sign in again to export your key.");
  }

  app.openapi(sign, async (context) => {
    const body = context.req.valid("json");
    const { userId } = await admit(context.req.raw, body.address);
    return context.json({ signature: await signers.sign(userId, body.hash) }, 200);
  });

  app.openapi(exportKey, async (context) => {
    const body = context.req.valid("json");
    const session = await admit(context.req.raw, body.address);
    await requireRecentLoginOrOlderFactor(session);
    await factors.withProof(session, body.multiFactorCode, async () => {});
    return context.json({ privateKey: await signers.privateKeyOf(session.userId) }, 200);
  });
}
