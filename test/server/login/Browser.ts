/** A cookie jar with `fetch` around it. Like a browser, it keeps cookies by host name, whatever the port. */
export class Browser {
  readonly #jars = new Map<string, Map<string, string>>();
  readonly #url: string;

  /** `url` is the server's, against which paths are resolved. */
  constructor(url: string) {
    this.#url = url;
  }

  get cookie(): string {
    return this.#cookieFor(new URL(this.#url));
  }

  /** Follows no redirect. */
  fetch = async (target: string | URL | Request, init: RequestInit = {}): Promise<Response> => {
    const url = new URL(String(target), this.#url);
    const headers = new Headers(init.headers);
    if (this.#cookieFor(url)) headers.set("cookie", this.#cookieFor(url));
    const response = await fetch(url, { ...init, headers, redirect: "manual" });
    for (const line of response.headers.getSetCookie()) {
      const [, name = "", value] = /^([^=]+)=([^;]*)/.exec(line) ?? [];
      if (value) this.#jarOf(url).set(name, value);
      else this.#jarOf(url).delete(name);
    }
    return response;
  };

  /** A GET, or a POST if there is a body. */
  async call(path: string, body?: unknown, headers: Record<string, string> = {}) {
    const post = body === undefined ? {} : { method: "POST", body: JSON.stringify(body) };
    const response = await this.fetch(path, { ...post, headers: { "content-type": "application/json", ...headers } });
    return { status: response.status, headers: response.headers, json: await response.json() };
  }

  async session() {
    return (await this.call("/auth/session")).json;
  }

  /** Presses the button of a page's form. */
  submit(page: string, fields: Record<string, string> = {}): Promise<Response> {
    const { origin } = new URL(page, this.#url);
    return this.fetch(page, { method: "POST", headers: { origin }, body: new URLSearchParams(fields) });
  }

  #jarOf({ hostname }: URL): Map<string, string> {
    const jar = this.#jars.get(hostname) ?? new Map();
    this.#jars.set(hostname, jar);
    return jar;
  }

  #cookieFor(url: URL): string {
    return [...this.#jarOf(url)].map(([name, value]) => `${name}=${value}`).join("; ");
  }
}
