import { Histogram } from "prom-client";
import type { Backend } from "../backend.js";
import type { Call } from "../jsonRpc/messages.js";
import type { Caller } from "./Methods.js";
import { type Outcome, toOutcome, writeAnswer } from "./outcome.js";
import { passOn, type Role, roleFor } from "./passOn.js";
import { rpcCodes } from "./RpcError.js";
import { toRpcError } from "./toRpcError.js";

/** Gives each call to the service that added its method, or else to the chain's node or bundler. */
export class Dispatcher {
  /** Only these reach `answer`, which keeps the metric's labels few. */
  readonly allowed: ReadonlySet<string>;
  readonly #own: ReadonlySet<string>;
  readonly #backend: Backend;
  readonly #durations: Histogram<"method" | "outcome">;

  constructor(backend: Backend) {
    this.#backend = backend;
    this.#own = new Set(backend.methods.entries().map(([name]) => name));
    this.allowed = new Set([...this.#own, ...backend.settings.proxy.methods]);
    this.#durations = new Histogram({
      name: "mortise_rpc_call_duration_seconds",
      help: "Time to answer a JSON-RPC call at /v2.",
      labelNames: ["method", "outcome"],
      registers: [backend.metrics],
    });
  }

  /** The answers as JSON text, in the order of the calls. A notification gets none. */
  async answer(calls: Call[], caller: Caller): Promise<string[]> {
    const { methods, chains } = this.#backend;
    const passed = new Map<Role, { group: Call[]; outcomes: Promise<Outcome[]> }>();

    const run = async (call: Call): Promise<Outcome> => {
      const { method, params } = call;
      if (this.#own.has(method)) {
        return toOutcome("result", await methods.call(method, params && JSON.parse(params), caller));
      }
      const role = roleFor(method);
      let request = passed.get(role);
      if (!request) {
        const group = calls.filter((other) => !this.#own.has(other.method) && roleFor(other.method) === role);
        request = { group, outcomes: passOn(chains.get(caller.chainId), role, group) };
        passed.set(role, request);
      }
      return (await request.outcomes)[request.group.indexOf(call)] as Outcome;
    };

    const answers = await Promise.all(
      calls.map(async (call) => {
        const outcome = await this.#observe(call.method, () => run(call));
        return call.id === undefined ? [] : writeAnswer(call.id, outcome);
      }),
    );
    return answers.flat();
  }

  async #observe(method: string, run: () => Promise<Outcome>): Promise<Outcome> {
    const end = this.#durations.startTimer({ method });
    try {
      const outcome = await run();
      end({ outcome: outcome.member === "result" ? "ok" : "refused" });
      return outcome;
    } catch (err) {
      const known = toRpcError(err);
      if (!known) {
        this.#backend.logger.error({ method, err }, "unexpected error");
        end({ outcome: "failed" });
        return toOutcome("error", { code: rpcCodes.internal, message: "Internal error" });
      }
      const { code, message, data } = known;
      end({ outcome: code === rpcCodes.unavailable ? "unavailable" : "refused" });
      return toOutcome("error", { code, message, data });
    }
  }
}
