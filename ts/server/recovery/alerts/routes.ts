import { createRoute, z } from "@hono/zod-openapi";
import { and, eq } from "drizzle-orm";
import type { Context as HttpContext } from "hono";
import type { RecoveryAlert } from "../../../sdk/index.js";
import { uuid } from "../../api/fields.js";
import { jsonResponse, refusalSchema } from "../../http/replies.js";
import { mailAddress } from "../../mail/address.js";
import type { App } from "../../shell.js";
import { admissionResponses, admit, Refusal, security } from "../admit.js";
import { type Alert, recoveryAlerts as alerts } from "../tables.js";
import type { Context } from "./context.js";
import { proofSchema, spend, verifyProof } from "./proof.js";
import { confirm, ofAccount, register } from "./register.js";
import { sayFarewell } from "./watch.js";

const channel = z.enum(alerts.channel.enumValues, "must be email or webhook");
const alertSchema = z
  .object({ id: z.uuid(), channel, target: z.string(), status: z.enum(["unconfirmed", "active"]) })
  .openapi("RecoveryAlert");
const code = z
  .string("must be a string")
  .max(64)
  .transform((text) => text.replace(/[\s-]/g, ""));

/** All are POST, since each carries a signature or a code. */
function describe<Body extends z.ZodType, Answer extends z.ZodType>(
  path: string,
  summary: string,
  body: Body,
  answer: Answer,
) {
  return createRoute({
    method: "post",
    path: `/recovery-alerts${path}`,
    summary,
    security,
    request: { body: { required: true, content: { "application/json": { schema: body } } } },
    responses: {
      200: jsonResponse("Done", answer),
      ...admissionResponses,
      400: jsonResponse("A field is invalid, or the proof has expired", refusalSchema),
      403: jsonResponse("The service is off, or the signature or code is not accepted", refusalSchema),
    },
  });
}

const addRoute = describe(
  "",
  "Registers an email address or a webhook that hears of an account's recoveries",
  proofSchema.extend({ channel, target: z.string("must be a string").trim().max(2048) }),
  alertSchema.extend({ secret: z.string().optional() }),
);
const confirmRoute = describe("/confirm", "Confirms an email alert", z.object({ id: uuid, code }), alertSchema);
const listRoute = describe(
  "/list",
  "Lists an account's alerts",
  proofSchema,
  z.object({ alerts: z.array(alertSchema) }),
);
const removeRoute = describe("/remove", "Removes an alert", proofSchema.extend({ id: uuid }), alertSchema);

/** `/recovery-alerts` */
export function addAlertRoutes(app: App, context: Context): void {
  const { db } = context;

  async function enter(http: HttpContext): Promise<string> {
    const { id } = await admit(context, http);
    http.header("cache-control", "no-store");
    if (context.settings.recovery.alerts) return id;
    throw new Refusal(403, "ALERTS_OFF", "Recovery alerts are off. Set MORTISE_RECOVERY_ALERTS=on.");
  }

  app.openapi(addRoute, async (http) => {
    const keyId = await enter(http);
    const body = http.req.valid("json");
    const { chainId, account, channel, target } = body;
    checkTarget(context, channel, target);
    const digest = await verifyProof(context, { ...body, action: `add ${channel}` });
    const alert = await register(context, { chainId, account, channel, target }, { digest, keyId });
    return http.json({ ...show(alert), secret: channel === "webhook" ? alert.secret : undefined }, 200);
  });

  app.openapi(confirmRoute, async (http) => {
    await enter(http);
    const { id, code } = http.req.valid("json");
    return http.json(show(await confirm(context, id, code)), 200);
  });

  app.openapi(listRoute, async (http) => {
    const keyId = await enter(http);
    const body = http.req.valid("json");
    await spend(db, { digest: await verifyProof(context, { ...body, action: "list", target: "" }), keyId });
    const rows = await db.select().from(alerts).where(ofAccount(body)).orderBy(alerts.createdAt);
    return http.json({ alerts: rows.map(show) }, 200);
  });

  app.openapi(removeRoute, async (http) => {
    const keyId = await enter(http);
    const body = http.req.valid("json");
    const digest = await verifyProof(context, { ...body, action: "remove", target: body.id });
    const removed = await db.transaction(async (tx) => {
      await spend(tx, { digest, keyId });
      const [alert] = await tx
        .delete(alerts)
        .where(and(ofAccount(body), eq(alerts.id, body.id)))
        .returning();
      if (!alert) throw new Refusal(404, "NOT_FOUND", "The account has no alert with that id.");
      await sayFarewell(context, tx, alert);
      return alert;
    });
    return http.json(show(removed), 200);
  });
}

function checkTarget({ mail, webhooks }: Context, channel: Alert["channel"], target: string): void {
  if (channel === "email" && !mail.enabled) {
    throw new Refusal(403, "MAIL_OFF", "Email alerts are off. Set MORTISE_SMTP_URL and MORTISE_MAIL_FROM.");
  }
  const problem =
    channel === "email" ? mailAddress.safeParse(target).error?.issues[0]?.message : webhooks.checkUrl(target);
  if (problem) throw new Refusal(400, "INVALID_REQUEST", `target ${problem}.`);
}

/** Whoever takes an account over can list its alerts, and should not learn an address or a URL's token by that. */
function show({ id, channel, target, confirmBy }: Alert): RecoveryAlert {
  const short = channel === "email" ? target.replace(/(?<=^.).*(?=@)/, "…") : `${new URL(target).origin}/…`;
  return { id, channel, target: short, status: confirmBy ? "unconfirmed" : "active" };
}
