import { type Octets, squeeze } from "./octets.js";

export type Tag = [name: string, value: Octets];

/** Reads an unfolded tag list (RFC 6376, 3.2). Undefined if a part of it is no tag. */
export function parseTags(list: Octets): Tag[] | undefined {
  const parts = list.split(";").map(squeeze);
  if (parts.at(-1) === "") parts.pop();
  const tags: Tag[] = [];
  for (const part of parts) {
    const [start, name] = /^([A-Za-z][\w-]*) ?= ?/.exec(part) ?? [];
    if (!start || !name) return undefined;
    tags.push([name, part.slice(start.length)]);
  }
  return tags;
}

/** The items of a value such as `from : to`, in lower case. */
export function splitList(value: Octets): string[] {
  return value.split(":").map((item) => squeeze(item).toLowerCase());
}
