import { readFileSync } from "node:fs";
import { z } from "zod";
import { detectEncoding } from "../../server/settings/parseEnvFile.js";
import { CliError } from "../CliError.js";

/** What `show` prints is such a file. The values are the server's to check. */
const policyFile = z
  .strictObject({
    name: z.unknown(),
    chain: z.unknown(),
    active: z.unknown(),
    rules: z.record(z.string(), z.unknown()),
    id: z.unknown(),
    createdAt: z.unknown(),
  })
  .partial();

export function readPolicyFile(path: string): z.infer<typeof policyFile> {
  const text = readText(path);
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch (error) {
    // The parser's own message quotes the text, which may hold a webhook's URL.
    const position = /position (\d+)/.exec(String(error))?.[1];
    const place = position ? ` at line ${text.slice(0, Number(position)).split(/\r\n?|\n/).length}` : "";
    throw new CliError(`${path} is not JSON${place}. Look for a comment, a trailing comma or a wrong quote.`);
  }
  const repeated = findRepeatedKey(text);
  if (repeated) throw new CliError(`${path} has ${repeated} twice in one object.`);

  const { data, error } = policyFile.safeParse(json);
  if (data) return data;
  throw new CliError(`${path} must be an object of name, chain, active and rules. ${error.issues[0]?.message}`);
}

function readText(path: string): string {
  let bytes: Buffer;
  try {
    bytes = readFileSync(path);
  } catch (error) {
    throw new CliError(`Cannot read ${path} (${(error as NodeJS.ErrnoException).code}).`);
  }
  try {
    return new TextDecoder(detectEncoding(bytes), { fatal: true }).decode(bytes);
  } catch {
    // Node 20 reads this as Latin-1 unless it streams.
    return new TextDecoder("windows-1252").decode(bytes, { stream: true });
  }
}

/** In valid JSON. `JSON.parse` keeps the last of two, which would silently drop a block list. */
function findRepeatedKey(json: string): string | undefined {
  const objects: Set<string>[] = [];
  for (const [token, key, colon] of json.matchAll(/("(?:[^"\\]|\\.)*")(\s*:)?|[{}]/g)) {
    if (token === "{") objects.push(new Set());
    if (token === "}") objects.pop();
    if (!key || !colon) continue;
    if (objects.at(-1)?.has(key)) return key;
    objects.at(-1)?.add(key);
  }
  return undefined;
}
