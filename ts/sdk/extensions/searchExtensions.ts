import type { Client } from "viem";
import { InvalidArgumentError } from "../errors/base.js";
import { assertName, isLaterVersion } from "./getExtensionId.js";
import type { ExtensionListing } from "./listing.js";
import { createListingReader, type RegistryOptions } from "./readListings.js";

export type SearchExtensionsParameters = RegistryOptions & {
  vendor?: string | undefined;
  category?: string | undefined;
  name?: string | undefined;
  /** Words that must all appear in the names or the description, in any case. */
  text?: string | undefined;
  /** Defaults to "latest": the highest version of each extension, whenever it was listed. */
  versions?: "latest" | "all" | undefined;
};

/** Finds listings in chain state, oldest first. Without `vendor`, it reads the whole registry. */
export async function searchExtensions(
  client: Client,
  { vendor, category, name, text = "", versions = "latest", ...options }: SearchExtensionsParameters = {},
): Promise<ExtensionListing[]> {
  for (const [argument, value] of Object.entries({ vendor, category, name })) {
    if (value !== undefined) assertName(argument, value);
  }
  if (versions !== "latest" && versions !== "all") {
    throw new InvalidArgumentError("versions", `must be "latest" or "all", but is ${JSON.stringify(versions)}.`);
  }
  const readListings = await createListingReader(client, options);
  const listings = await readListings({ vendor });

  return (versions === "all" ? listings : keepLatest(listings))
    .filter((listing) => (!category || listing.category === category) && (!name || listing.name === name))
    .filter((listing) => matchesExtension(listing, text));
}

/** Whether each word of `text` appears in the listing's names or its description, in any case. */
export function matchesExtension(listing: ExtensionListing, text: string): boolean {
  const searched = `${toPath(listing)} ${listing.description}`.toLowerCase();
  return text
    .toLowerCase()
    .split(/\s+/)
    .every((word) => searched.includes(word));
}

function keepLatest(listings: ExtensionListing[]): ExtensionListing[] {
  const latest = new Map<string, ExtensionListing>();
  for (const listing of listings) {
    const rival = latest.get(toPath(listing));
    if (!rival || isLaterVersion(listing.version, rival.version)) latest.set(toPath(listing), listing);
  }
  return listings.filter((listing) => latest.get(toPath(listing)) === listing);
}

function toPath({ vendor, category, name }: ExtensionListing): string {
  return `${vendor}/${category}/${name}`;
}
