import { createHash } from "node:crypto";

export type Random = ReturnType<typeof createRandom>;

/** Bytes that mean something to one of the parsers, or nearly do. */
const telling = [...' \t\r\n\0"\\()<>[]@,;:.=?_-/+xXgG09aAfF`\x7f\x80\xa0\xc9\xff', "\r\n", "\r\n ", "=?", "?="];

/** Choices that depend on the seed alone. */
export function createRandom(seed: string) {
  let draws = 0;
  const below = (limit: number) => createHash("sha256").update(`${seed} ${draws++}`).digest().readUInt32BE() % limit;
  const chance = (percent: number) => below(100) < percent;
  const pick = <item>(items: readonly item[]) => items[below(items.length)] as item;
  const repeat = (count: number, make: () => string) => Array.from({ length: count }, make).join("");

  return {
    below,
    chance,
    pick,
    repeat,
    hex: (digits: number) => repeat(digits, () => pick([..."0123456789abcdefABCDEF"])),
    anyCase: (text: string) =>
      chance(50)
        ? text
        : text.replace(/[a-z]/gi, (letter) => (chance(50) ? letter.toUpperCase() : letter.toLowerCase())),
    shuffle: <item>(items: readonly item[]) =>
      items
        .map((item) => ({ item, rank: below(2 ** 30) }))
        .sort((a, b) => a.rank - b.rank)
        .map(({ item }) => item),
    /** Inserts, replaces, drops or doubles a few bytes. */
    mutate(text: string): string {
      const at = below(text.length + 1);
      const byte = chance(80) ? pick(telling) : String.fromCharCode(below(256));
      const [dropped, added] = pick<[number, string]>([
        [0, byte],
        [1, byte],
        [1 + below(3), ""],
        [0, text.slice(at, at + 1 + below(8))],
      ]);
      return text.slice(0, at) + added + text.slice(at + dropped);
    },
  };
}
