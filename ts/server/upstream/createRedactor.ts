import { endOfString } from "../jsonRpc/rawJson.js";

/** A shorter part, such as `v2`, is no key and is found everywhere. */
const minLength = 4;
/** A shorter part could occur by chance in hexadecimal data or name a member, so it counts only as a word in a value. */
const distinctiveLength = 12;
/** Many URLs hold the chain's id, which is also the whole result of `net_version` or `eth_chainId`. */
const chainIdResult = /(?<="result"\s*:\s*)"(\d{1,11}|0x[0-9a-f]{1,9})"/iy;

/** Returns a function that hides a URL and its parts in the strings of valid JSON, and changes nothing else. */
export function createRedactor(url: URL): (json: string) => string {
  const parts = secretParts(url);
  const distinctive = parts.filter((part) => part.length >= distinctiveLength);
  const [inValue, inName] = [toPattern(parts), toPattern(distinctive)];

  return (json) => {
    // An escape could disguise a part, so text that has one is always read string by string.
    if (!json.includes("\\") && json.search(inValue) === -1) return json;
    const colon = /\s*:/y;
    let redacted = "";
    let copied = 0;
    for (let start = json.indexOf('"'), end = 0; start !== -1; start = json.indexOf('"', end)) {
      end = endOfString(json, start);
      colon.lastIndex = end;
      const text: string = JSON.parse(json.slice(start, end));
      const hidden = text.replace(colon.test(json) ? inName : inValue, "[hidden]");
      chainIdResult.lastIndex = start;
      if (hidden === text || chainIdResult.test(json)) continue;
      redacted += json.slice(copied, start) + JSON.stringify(hidden);
      copied = end;
    }
    return redacted + json.slice(copied);
  };
}

/** Longest first, so that a whole URL is hidden as one. */
function secretParts({ href, origin, host, hostname, pathname, search, username, password }: URL): string[] {
  const queryValues = search.split(/[?&]/).map((pair) => pair.slice(pair.indexOf("=") + 1));
  const written = [href, origin, host, hostname, username, password, ...pathname.split("/"), ...queryValues];
  // Some providers put the key in the host's name.
  written.push(...hostname.split(".").filter((label) => label.length >= distinctiveLength));
  const decoded = written.map(decodeURIComponent);
  const parts = [...written, ...decoded, ...decoded.map(encodeURIComponent)];
  if (username || password) parts.push(Buffer.from(decodeURIComponent(`${username}:${password}`)).toString("base64"));
  return [...new Set(parts)].filter((part) => part.length >= minLength).sort((a, b) => b.length - a.length);
}

function toPattern(parts: string[]): RegExp {
  const alternatives = parts.map((part) => {
    const literal = part.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
    return part.length >= distinctiveLength ? literal : `(?<!\\w)${literal}(?!\\w)`;
  });
  return new RegExp(alternatives.join("|"), "gi");
}
