import type { z } from "zod";
import type { ApiKey } from "../keys/ApiKeys.js";
import { RpcError, rpcCodes } from "./RpcError.js";

export interface Caller {
  key: ApiKey;
  /** From the URL's `?chainId=`, for methods whose parameters name no chain. */
  chainId: number | undefined;
}

export interface Method<Params = unknown> {
  summary: string;
  /** The whole list of parameters, so usually a tuple. */
  params: z.ZodType<Params>;
  /** Every `bigint` in the result is sent as a hex quantity. */
  run(params: Params, caller: Caller): Promise<unknown>;
}

/** The JSON-RPC methods of `/v2`. Each service adds its own. */
export class Methods {
  readonly #methods = new Map<string, Method>();

  add<Params>(name: string, method: Method<Params>): void {
    if (this.#methods.has(name)) throw new Error(`There are two methods named ${name}.`);
    this.#methods.set(name, method);
  }

  entries(): [string, Method][] {
    return [...this.#methods];
  }

  async call(name: string, params: unknown, caller: Caller): Promise<unknown> {
    const method = this.#methods.get(name);
    if (!method) throw new RpcError(rpcCodes.methodNotFound, `The method ${name} is not served here.`);
    const parsed = method.params.safeParse(params ?? []);
    if (parsed.success) return method.run(parsed.data, caller);
    throw new RpcError(rpcCodes.invalidParams, describeIssue(parsed.error.issues, ["params"]));
  }
}

/** Of a union's branches, the one that the input followed furthest is the one that the caller meant. */
function describeIssue(issues: z.core.$ZodIssue[], parent: PropertyKey[]): string {
  const [issue] = issues;
  const path = [...parent, ...(issue?.path ?? [])];
  if (issue?.code === "invalid_union") {
    const depth = (branch: z.core.$ZodIssue[]) => branch[0]?.path.length ?? 0;
    const [closest] = issue.errors.toSorted((a, b) => depth(b) - depth(a) || a.length - b.length);
    if (closest && depth(closest) > 0) return describeIssue(closest, path);
  }
  return `${path.map(String).join(".")}: ${issue?.message}`;
}
