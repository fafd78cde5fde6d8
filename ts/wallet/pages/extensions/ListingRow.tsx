import type { ReactNode } from "react";
import { type ExtensionListing, isMortiseExtension } from "../../../react/index.js";
import { Badge, plainText, Row } from "../../ui/index.js";
import { titleOf } from "./wording.js";

export function VendorBadge({ listing }: { listing: ExtensionListing }) {
  return isMortiseExtension(listing) ? (
    <Badge tone="success">By Mortise</Badge>
  ) : (
    <Badge tone="warning">Not checked</Badge>
  );
}

export function Description({ listing }: { listing: ExtensionListing }) {
  const words = plainText(listing.description);
  if (isMortiseExtension(listing)) return words;
  return (
    <span className="foreign-text">
      Listed by a stranger as “{plainText(listing.vendor)}”{words && ", who says: "}
      <bdi>{words}</bdi>
    </span>
  );
}

export function ListingRow({ listing, actions }: { listing: ExtensionListing; actions: ReactNode }) {
  return (
    <Row
      icon="blocks"
      title={
        <>
          <a href={`#/extensions?id=${listing.id}`}>{titleOf(listing)}</a> <VendorBadge listing={listing} />
        </>
      }
      detail={<Description listing={listing} />}
      actions={actions}
    />
  );
}
