import { CliError } from "../CliError.js";
import { findServer } from "./findServer.js";

const timeoutMs = 30_000;

export interface AdminOptions {
  /** From `--data-dir`. */
  dataDir?: string | undefined;
}

export interface AdminClient {
  /** Calls `/admin` + `path`, and returns the reply's JSON. A refusal is a `CliError` in the server's words. */
  request<Reply = unknown>(method: "GET" | "POST" | "PATCH" | "DELETE", path: string, body?: unknown): Promise<Reply>;
}

export function connectAdmin({ dataDir }: AdminOptions = {}): AdminClient {
  const { serverUrl, adminKey } = findServer(dataDir);
  const { origin, pathname } = serverUrl;
  return {
    async request(method, path, body) {
      let response: Response;
      let text: string;
      try {
        response = await fetch(`${origin}${pathname.replace(/\/+$/, "")}/admin${path}`, {
          method,
          headers: { authorization: `Bearer ${adminKey}`, "content-type": "application/json" },
          body: body === undefined ? undefined : JSON.stringify(body),
          // The key goes to the server that was named, and no further.
          redirect: "manual",
          signal: AbortSignal.timeout(timeoutMs),
        });
        text = await response.text();
      } catch (error) {
        const { name, cause } = error as Error & { cause?: NodeJS.ErrnoException };
        throw new CliError(`No answer from the server at ${origin} (${cause?.code ?? name}).`);
      }
      const json = parseJson(text);
      if (response.ok && json !== undefined) return json;
      if (typeof json?.error === "string") throw new CliError(json.error);
      throw new CliError(`${origin} answered with status ${response.status}, and not as a ready Mortise server does.`);
    },
  };
}

/** Every admin command prints its result this way, for people and for `jq` alike. */
export function printJson(value: unknown): void {
  console.log(JSON.stringify(value, null, 2));
}

function parseJson(text: string) {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
