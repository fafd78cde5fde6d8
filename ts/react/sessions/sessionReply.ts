import { InvalidArgumentError } from "../../sdk/errors/base.js";
import { compileSession, type Session } from "../../sdk/sessions/session.js";
import { assertRedirectUrl } from "./sessionRequest.js";

const parameter = "mortise_session";

/** For a wallet: the link that takes a grant back to the app. It replaces the fragment of `redirectUrl`. */
export function toSessionReplyUrl({ redirectUrl, session }: { redirectUrl: string; session: Session }): string {
  assertRedirectUrl("redirectUrl", redirectUrl);
  return new URL(`#${new URLSearchParams({ [parameter]: JSON.stringify(session) })}`, redirectUrl).href;
}

/**
 * For an app: the session in the URL that the user came back to, if it has one. Anyone can make such a URL, so check
 * that the key is yours and the permissions are enough. The signature is checked by the first operation.
 */
export function parseSessionReply(url: string): Session | undefined {
  const json = new URLSearchParams(new URL(url).hash.slice(1)).get(parameter);
  if (json === null) return undefined;
  let session: Session;
  try {
    session = JSON.parse(json);
  } catch {
    throw new InvalidArgumentError("url", "holds a session of which a part is missing.");
  }
  compileSession(session);
  return session;
}
