import { type Octets, squeeze } from "./octets.js";

export type Tag = [name: string, value: Octets];

/** Reads an unfolded tag list (RFC 6376, 3.2). Undefined if an entry has no "=". */
export function parseTags(list: Octets): Tag[] | undefined {
  const parts = list.split(";").map(squeeze).filter(Boolean);
  const tags: Tag[] = [];
  for (const part of parts) {
    const equals = part.indexOf("=");
    if (equals === -1) return undefined;
    tags.push([squeeze(part.slice(0, equals)), squeeze(part.slice(equals + 1))]);
  }
  return tags;
}

/** The items of a value such as `from : to`, in lower case. */
export function splitList(value: Octets): string[] {
  return value.split(":").map((item) => squeeze(item).toLowerCase());
}
