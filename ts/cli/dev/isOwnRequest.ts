/** False for another site's page, whether it calls this server or has pointed its own name at this machine. */
export function isOwnRequest({ url, headers }: Request): boolean {
  const { hostname, origin } = new URL(url);
  return ["127.0.0.1", "localhost", "[::1]"].includes(hostname) && (headers.get("origin") ?? origin) === origin;
}
