import { unescape as percentDecode } from "node:querystring";
import { BaseError, HttpRequestError, TimeoutError } from "viem";
import { CliError } from "../CliError.js";

/** Shorter parts of a URL, such as `v2` or `rpc`, are ordinary words. */
const shortestToken = 6;

/** Restates any failure to deploy so that it names the endpoint by its origin alone. */
export function explainFailure(error: unknown, rpcUrl: URL): CliError {
  return new CliError(hideCredentials(describe(error, rpcUrl.origin), rpcUrl));
}

function describe(error: unknown, origin: string): string {
  if (!(error instanceof BaseError)) return error instanceof Error ? error.message : String(error);
  if (error.walk((cause) => cause instanceof TimeoutError)) return `${origin} did not answer in time.`;

  const httpError = error.walk((cause) => cause instanceof HttpRequestError);
  if (!(httpError instanceof HttpRequestError)) {
    return `A request to ${origin} failed: ${error.details || error.shortMessage}`;
  }
  if (httpError.status) {
    return `${origin} answered with HTTP status ${httpError.status}. Check --rpc-url and any API key in it.`;
  }
  const rootCause = httpError.walk();
  if (rootCause instanceof SyntaxError || /Invalid JSON-RPC response/.test(rootCause.message))
    return notRpc(origin).message;
  const reason = rootCause.message || ("code" in rootCause ? String(rootCause.code) : httpError.details);
  return `Cannot reach ${origin}: ${reason}. Check --rpc-url, and that the node is running.`;
}

export function notRpc(origin: string): CliError {
  return new CliError(`${origin} answered, but not as an Ethereum JSON-RPC node. Check --rpc-url.`);
}

/** Providers put API keys in the user name, password, path or query, and may quote them in their errors. */
function hideCredentials(message: string, { username, password, pathname, search }: URL): string {
  const tokens = `${pathname}${search}`.split(/[/?&=]/).filter((part) => part.length >= shortestToken);
  const secrets = [username, password, ...tokens].filter(Boolean).flatMap((secret) => [secret, percentDecode(secret)]);
  return secrets
    .sort((a, b) => b.length - a.length)
    .reduce((text, secret) => text.replaceAll(secret, "[hidden]"), message);
}
