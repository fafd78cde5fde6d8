import { BlockList, isIP, type LookupFunction } from "node:net";

function toList(family: "ipv4" | "ipv6", subnets: string[]): BlockList {
  const list = new BlockList();
  for (const subnet of subnets) {
    const [network = "", bits] = subnet.split("/");
    list.addSubnet(network, Number(bits), family);
  }
  return list;
}

const reservedV4 = toList("ipv4", [
  "0.0.0.0/8",
  "10.0.0.0/8",
  "100.64.0.0/10",
  "127.0.0.0/8",
  // Azure's host agent, which answers inside a machine although its address looks public.
  "168.63.129.16/32",
  "169.254.0.0/16",
  "172.16.0.0/12",
  "192.0.0.0/24",
  "192.0.2.0/24",
  "192.88.99.0/24",
  "192.168.0.0/16",
  "198.18.0.0/15",
  "198.51.100.0/24",
  "203.0.113.0/24",
  "224.0.0.0/3",
]);
/** Mapped and NAT64 forms of an IPv4 address lie outside it. */
const globalV6 = toList("ipv6", ["2000::/3"]);
/** Teredo and other protocols' ranges, documentation, and 6to4. */
const reservedV6 = toList("ipv6", ["2001::/23", "2001:db8::/32", "2002::/16", "3fff::/20"]);

export function isPublicAddress(address: string): boolean {
  const family = isIP(address);
  if (family === 4) return !reservedV4.check(address, "ipv4");
  return family === 6 && globalV6.check(address, "ipv6") && !reservedV6.check(address, "ipv6");
}

/** The socket connects to the very addresses that were checked, so a second answer from DNS changes nothing. */
export function onlyPublic(lookup: LookupFunction): LookupFunction {
  return (hostname, options, callback) =>
    lookup(hostname, options, (error, found, family) => {
      if (error) return callback(error, found, family);
      const addresses = typeof found === "string" ? [found] : found.map(({ address }) => address);
      if (addresses.every(isPublicAddress)) return callback(null, found, family);
      callback(Object.assign(new Error("The address is not public."), { code: "PRIVATE_ADDRESS" }), []);
    });
}
