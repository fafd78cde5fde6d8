import { z } from "zod";
import { rawChildren, rawMember } from "../../jsonRpc/rawJson.js";
import type { Upstream } from "../../upstream/UpstreamClient.js";
import { UpstreamError } from "../../upstream/UpstreamError.js";
import type { FeedSettings } from "../marketSetting.js";
import { type Source, SourceError } from "./Source.js";

/** A date without a zone would be read in the server's own. */
const zonedDate = z.iso.datetime({ offset: true });

/** A price in a JSON document. */
export function toFeedSource(upstream: Upstream, settings: FeedSettings): Source {
  return {
    description: "from an HTTP feed",
    async read() {
      const askedAt = Date.now();
      const { status, text } = await upstream.get(settings.header).catch(explainErrorPage);
      if (status !== 200) throw badStatus(status);
      const price = scale(pick(text, settings.price), 18);
      if (price === undefined) throw new SourceError("Its answer has no price where price= says.");
      const timestampMs = settings.time ? toMilliseconds(pick(text, settings.time)) : askedAt;
      if (timestampMs === undefined) throw new SourceError("Its answer has no time where time= says.");
      return { price, timestampMs };
    },
  };
}

const badStatus = (status: number) => new SourceError(`It answered with status ${status}.`);

/** A refusal is seldom JSON, and its status says more than that. */
function explainErrorPage(error: unknown): never {
  throw error instanceof UpstreamError && error.status && error.status >= 400 ? badStatus(error.status) : error;
}

/** A member's own text, without quotes. Parsing it as JSON would round a number. */
function pick(document: string, path: string[]): string {
  let json = document.trim();
  for (const name of path) {
    if (json.startsWith("{")) json = rawMember(rawChildren(json), name) ?? "";
    else json = (json.startsWith("[") && rawChildren(json)[Number(name)]) || "";
  }
  return json.startsWith('"') ? JSON.parse(json).trim() : json;
}

/** A decimal number times 10^decimals, rounded down. */
function scale(text: string, decimals: number): bigint | undefined {
  const [, whole, fraction = "", exponent = "0"] =
    /^(\d{1,80})(?:\.(\d{1,80}))?(?:e([+-]?\d{1,2}))?$/i.exec(text) ?? [];
  if (whole === undefined) return undefined;
  const digits = BigInt(whole + fraction);
  const shift = BigInt(decimals + Number(exponent) - fraction.length);
  return shift < 0n ? digits / 10n ** -shift : digits * 10n ** shift;
}

/** From ISO 8601, or from Unix time in any unit from seconds to nanoseconds, which its size gives away. */
function toMilliseconds(text: string): number | undefined {
  // Databases and `strftime` write a space for the T, and an offset as +02 or +0200.
  const date = text
    .replace(" ", "T")
    .replace(
      /(:[\d.]+) ?([+-]\d\d)(\d\d)?$/,
      (_all, seconds, hours, minutes = "00") => `${seconds}${hours}:${minutes}`,
    );
  if (zonedDate.safeParse(date).success) return Date.parse(date);
  let time = scale(text, 3);
  if (time === undefined) return undefined;
  while (time >= 10n ** 14n) time /= 1000n;
  return Number(time);
}
