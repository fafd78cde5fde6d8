import { type Context, Hono } from "hono";
import { HTTPException } from "hono/http-exception";
import { createClient, http, parseEther, parseUnits, zeroAddress } from "viem";
import { z } from "zod";
import { address } from "../../../server/api/fields.js";
import { limitBody } from "../../../server/http/limitBody.js";
import type { LocalClients } from "../../chain/localClients.js";
import { isOwnRequest } from "../isOwnRequest.js";
import { summarize } from "../summarize.js";
import { testDollar, toMintCall } from "./tokens.js";
import type { Transact } from "./transact.js";

export interface DevRouteOptions {
  clients: LocalClients;
  transact: Transact;
  bundlerUrl: string;
}

type SetMode = { Method: "debug_bundler_setBundlingMode"; Parameters: ["auto" | "manual"]; ReturnType: "ok" };

const handout = { ether: "1", dollars: "1000" };
const longestStep = 366 * 86_400;
const stepError = `must be a whole number from 1 to ${longestStep}`;

const schemas = {
  faucet: z.object({ address: address.refine((given) => given !== zeroAddress, "must not be the zero address") }),
  time: z.object({ seconds: z.int(stepError).min(1, stepError).max(longestStep, stepError) }),
  bundling: z.object({ paused: z.boolean("must be true or false") }),
};

/** Answers the paths under `/dev`. Undefined for any other request, which is the server's. */
export function createDevRoutes({ clients: { publicClient, testClient }, transact, bundlerUrl }: DevRouteOptions) {
  const app = new Hono();
  app.use(limitBody(4096), async (context, next) => {
    if (!isOwnRequest(context.req.raw)) {
      return context.json({ error: "The /dev routes answer only the wallet, and programs on this machine." }, 403);
    }
    context.header("cache-control", "no-store");
    return next();
  });

  app.post("/dev/faucet", async (context) => {
    const { address: to } = await readBody(context, schemas.faucet);
    await transact("sends ether", { to, value: parseEther(handout.ether) });
    await transact("mints test dollars", toMintCall(testDollar, to, parseUnits(handout.dollars, testDollar.decimals)));
    return context.json(handout);
  });

  app.post("/dev/time", async (context) => {
    await testClient.increaseTime(await readBody(context, schemas.time));
    await testClient.mine({ blocks: 1 });
    return context.json({ timestamp: Number((await publicClient.getBlock()).timestamp) });
  });

  const bundling = toBundlingSwitch(bundlerUrl);
  app.get("/dev/bundling", (context) => context.json({ paused: bundling.isPaused() }));
  app.post("/dev/bundling", async (context) => {
    const { paused } = await readBody(context, schemas.bundling);
    await bundling.set(paused);
    return context.json({ paused });
  });

  app.notFound((context) => context.json({ error: "Not found" }, 404));
  app.onError((error, context) =>
    context.json({ error: summarize(error) }, error instanceof HTTPException ? error.status : 502),
  );
  return (request: Request) => (/^https?:\/\/[^/]+\/dev\//.test(request.url) ? app.fetch(request) : undefined);
}

async function readBody<Body>(context: Context, schema: z.ZodType<Body>): Promise<Body> {
  const json = await context.req.json().catch(() => {
    throw new HTTPException(400, { message: "The body must be JSON." });
  });
  const result = schema.safeParse(json);
  if (result.success) return result.data;
  const [issue] = result.error.issues;
  throw new HTTPException(400, { message: `${issue?.path.join(".") || "body"}: ${issue?.message}` });
}

/** Alto starts one more loop each time it is told to resume, so it is told only of changes, and one at a time. */
function toBundlingSwitch(bundlerUrl: string) {
  const bundler = createClient({ transport: http(bundlerUrl, { retryCount: 0 }) });
  let isPaused = false;
  let last = Promise.resolve();

  async function change(paused: boolean) {
    if (paused === isPaused) return;
    await bundler.request<SetMode>({
      method: "debug_bundler_setBundlingMode",
      params: [paused ? "manual" : "auto"],
    });
    isPaused = paused;
  }
  return {
    isPaused: () => isPaused,
    set(paused: boolean) {
      last = last.catch(() => {}).then(() => change(paused));
      return last;
    },
  };
}
