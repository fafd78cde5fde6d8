import { createRoute, z } from "@hono/zod-openapi";
import { HTTPException } from "hono/http-exception";
import { uuid } from "../api/fields.js";
import type { Backend } from "../backend.js";
import { jsonResponse, refusalSchema } from "../http/replies.js";
import type { App } from "../shell.js";
import { Policies } from "./Policies.js";
import { type Policy, policyInputSchema, policyPatchSchema, policySchema } from "./policy.js";
import { pruneUnused } from "./release.js";
import {
  listOperations,
  operationsQuery,
  operationsSchema,
  readSpending,
  spendingQuery,
  spendingSchema,
} from "./spending.js";

const params = z.object({ id: uuid });
const refusals = { default: jsonResponse("Invalid input, no admin key or no such policy", refusalSchema) };

function jsonBody<Schema extends z.ZodType>(schema: Schema) {
  return { required: true, content: { "application/json": { schema } } };
}

const create = createRoute({
  method: "post",
  path: "/admin/policies",
  summary: "Create a sponsorship policy",
  request: { body: jsonBody(policyInputSchema) },
  responses: { 201: jsonResponse("The policy", policySchema), ...refusals },
});

const list = createRoute({
  method: "get",
  path: "/admin/policies",
  summary: "List the policies",
  responses: { 200: jsonResponse("The oldest first", z.object({ policies: z.array(policySchema) })), ...refusals },
});

const show = createRoute({
  method: "get",
  path: "/admin/policies/{id}",
  summary: "Read a policy",
  request: { params },
  responses: { 200: jsonResponse("The policy", policySchema), ...refusals },
});

const update = createRoute({
  method: "patch",
  path: "/admin/policies/{id}",
  summary: "Change a policy. A rule that is null is removed, and one that is absent stays.",
  request: { params, body: jsonBody(policyPatchSchema) },
  responses: { 200: jsonResponse("The policy", policySchema), ...refusals },
});

const spending = createRoute({
  method: "get",
  path: "/admin/policies/{id}/spending",
  summary: "What a policy has reserved and spent",
  request: { params, query: spendingQuery },
  responses: { 200: jsonResponse("In total, by period and by sender", spendingSchema), ...refusals },
});

const operations = createRoute({
  method: "get",
  path: "/admin/policies/{id}/operations",
  summary: "The operations that a policy has approved",
  request: { params, query: operationsQuery },
  responses: { 200: jsonResponse("The latest first", operationsSchema), ...refusals },
});

function found(policy: Policy | undefined): Policy {
  if (!policy) throw new HTTPException(404, { message: "There is no policy with this id." });
  return policy;
}

export function addPolicies(app: App, backend: Backend): Policies {
  const { db, jobs } = backend;
  const policies = new Policies(backend);
  jobs.repeat("prune-policy-approvals", () => pruneUnused(db, new Date()), 30_000);

  app.openapi(create, async ({ req, json }) => json(await policies.create(req.valid("json")), 201));
  app.openapi(list, async ({ json }) => json({ policies: await policies.list() }, 200));
  app.openapi(show, async ({ req, json }) => json(found(await policies.get(req.valid("param").id)), 200));
  app.openapi(update, async ({ req, json }) =>
    json(found(await policies.update(req.valid("param").id, req.valid("json"))), 200),
  );
  app.openapi(spending, async ({ req, json }) => {
    const policy = found(await policies.get(req.valid("param").id));
    return json(await readSpending(db, policy, req.valid("query")), 200);
  });
  app.openapi(operations, async ({ req, json }) => {
    const policy = found(await policies.get(req.valid("param").id));
    return json(await listOperations(db, policy, req.valid("query")), 200);
  });
  return policies;
}
