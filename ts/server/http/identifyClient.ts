import { isIP } from "node:net";

/**
 * The caller's IPv4 address or IPv6 /64 network. Each trusted proxy appends the address that it saw to
 * `X-Forwarded-For`, so whatever comes before theirs is the caller's own claim.
 */
export function identifyClient(
  peer: string | undefined,
  forwardedFor: string | undefined,
  trustedProxies: number,
): string {
  const hop = trustedProxies > 0 ? forwardedFor?.split(",").at(-trustedProxies) : undefined;
  const forwarded = hop && withoutPort(hop.trim());
  const address = forwarded && isIP(forwarded) ? forwarded : (peer ?? "unknown");
  return address.includes(":") ? ipv6Client(address) : address;
}

function withoutPort(hop: string): string {
  return hop.replace(/^\[(.*)\](:\d+)?$/, "$1").replace(/^([\d.]+):\d+$/, "$1");
}

/** One subscriber holds a whole /64, and could otherwise take a new address for each request. */
function ipv6Client(address: string): string {
  const ipv4 = /^::ffff:([\d.]+\.\d+)$/i.exec(address)?.[1];
  if (ipv4) return ipv4;
  const canonical = new URL(`http://[${address.replace(/%.*/, "")}]`).hostname.slice(1, -1);
  const [head = [], tail = []] = canonical.split("::").map((half) => half.split(":").filter(Boolean));
  const groups = [...head, ...Array<string>(8 - head.length - tail.length).fill("0"), ...tail];
  return `${groups.slice(0, 4).join(":")}::/64`;
}
