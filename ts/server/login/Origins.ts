import { LoginRefusal } from "./LoginRefusal.js";
import { isLoopback } from "./loopback.js";
import { anyLoopback, type LoginSettings } from "./settings.js";

/** Where a login ends if the app names no page of its own. */
export const donePath = "/auth/done";

/** Which pages may use a login's cookie, and where a login may send the browser. */
export class Origins {
  readonly #url: string;
  readonly #own: string[];
  readonly #apps: string[];

  constructor({ url, origins }: Pick<LoginSettings, "url" | "origins">) {
    this.#url = url;
    // One listener has both names, and a browser keeps their cookies apart.
    const names = ["localhost", "127.0.0.1"];
    const { protocol, hostname, port } = new URL(url);
    this.#own = names.includes(hostname) ? names.map((name) => new URL(`${protocol}//${name}:${port}`).origin) : [url];
    this.#apps = origins;
  }

  /** The server's origin, as this request knows it. `Host` picks among the configured ones, and can add none. */
  ownOf(request: Request): string {
    const { host } = new URL(request.url);
    return this.#own.find((origin) => new URL(origin).host === host) ?? this.#url;
  }

  trusts(origin: string): boolean {
    if (!/^https?:\/\//.test(origin) || !URL.canParse(origin)) return false;
    if (this.#own.includes(origin) || this.#apps.includes(origin)) return true;
    return this.#apps.includes(anyLoopback) && isLoopback(new URL(origin));
  }

  /** The absolute form of a redirect target, which is the form to use. A path is one of the calling page's origin. */
  checkRedirect(request: Request, target: string | undefined): string {
    const own = this.ownOf(request);
    if (!target) return own + donePath;
    const base = request.headers.get("origin") ?? own;
    const url = URL.canParse(target, base) ? new URL(target, base) : undefined;
    // A blob: URL has the origin of the URL inside it.
    if (url && /^https?:$/.test(url.protocol) && !url.username && !url.password && this.trusts(url.origin)) {
      return url.href;
    }
    const message = "redirectUrl must be a page of this server, or of an origin in MORTISE_LOGIN_ORIGINS.";
    throw new LoginRefusal(400, "REDIRECT_NOT_ALLOWED", message);
  }
}
