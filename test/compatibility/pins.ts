import { existsSync, readFileSync, writeFileSync } from "node:fs";

export interface Surface {
  name: string;
  /** Who depends on it. */
  harm: string;
  /** What a change does instead of breaking it. */
  remedy: string;
}

const fileOf = (name: string) => `test/compatibility/pins/${name}.txt`;
const inOrder = (lines: string[]) => [...new Set(lines)].sort();

export function readPins(name: string): string[] {
  return existsSync(fileOf(name)) ? readFileSync(fileOf(name), "utf8").split("\n").filter(Boolean) : [];
}

export function writePins(name: string, lines: string[]): void {
  writeFileSync(fileOf(name), `${inOrder(lines).join("\n")}\n`);
}

/** The address under a name of pins/addresses.txt, such as "1.0.0 factory". */
export function pinnedAddress(name: string): string {
  const line = readPins("addresses").find((candidate) => candidate.startsWith(`${name}: `));
  if (!line) throw new Error(`${fileOf("addresses")} has no "${name}".`);
  return line.slice(name.length + 2);
}

/** A pinned line that is gone is a break. A new line only has to be pinned. `report` is absent if neither occurs. */
export function compareWithPins({ name, harm, remedy }: Surface, lines: string[]) {
  const pins = readPins(name);
  const lost = pins.filter((line) => !lines.includes(line));
  const added = inOrder(lines).filter((line) => !pins.includes(line));
  const difference = [...lost.map((line) => `  - ${line}`), ...added.map((line) => `  + ${line}`)].join("\n");
  const isBroken = lost.length > 0;
  const report = isBroken
    ? `This breaks ${fileOf(name)}:\n${difference}\n${harm}\n${remedy} See docs/compatibility.md.`
    : `${fileOf(name)} lacks these:\n${difference}\nIf they are meant to be kept for ever, run \`npm run pin\`.`;
  return { isBroken, report: difference ? report : undefined };
}
