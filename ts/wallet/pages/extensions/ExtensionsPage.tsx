import { useState } from "react";
import {
  type AccountExtension,
  type ExtensionListing,
  matchesExtension,
  useExtensions,
  useInstalledExtensions,
} from "../../../react/index.js";
import {
  AddressText,
  Badge,
  Button,
  Card,
  Empty,
  Field,
  List,
  Page,
  QueryView,
  Row,
  useRoute,
} from "../../ui/index.js";
import "../automation/automation.css";
import { ExtensionDetails } from "./ExtensionDetails.js";
import { ListingRow } from "./ListingRow.js";
import { RemoveButton } from "./RemoveButton.js";
import { titleOf } from "./wording.js";

const pageLength = 25;

export default function ExtensionsPage() {
  const id = useRoute().params.get("id");
  return id === null ? <Overview /> : <ExtensionDetails key={id} id={id} />;
}

function Overview() {
  const installed = useInstalledExtensions();
  return (
    <Page
      title="Extensions"
      intro="Extensions add abilities to your account. The wallet installs its own as you need them."
    >
      <Card title="Installed">
        <QueryView query={installed} empty={<Empty icon="blocks">Nothing is installed.</Empty>}>
          {(extensions) => (
            <List>
              {extensions.map((extension) => (
                <InstalledRow key={extension.listing?.id ?? JSON.stringify(extension.entries)} extension={extension} />
              ))}
            </List>
          )}
        </QueryView>
      </Card>
      <Catalogue installed={installed.data ?? []} />
    </Page>
  );
}

function InstalledRow({ extension }: { extension: AccountExtension }) {
  const actions = <RemoveButton extension={extension} />;
  if (extension.listing) return <ListingRow listing={extension.listing} actions={actions} />;
  const detail = <AddressText address={extension.module} full />;
  return <Row icon="blocks" title="Not in the catalogue" detail={detail} actions={actions} />;
}

function Catalogue({ installed }: { installed: AccountExtension[] }) {
  const [text, setText] = useState("");
  const [limit, setLimit] = useState(pageLength);
  const catalogue = useExtensions();
  const matches = (listing: ExtensionListing) =>
    matchesExtension({ ...listing, description: `${titleOf(listing)} ${listing.description}` }, text);
  const isInstalled = ({ id }: ExtensionListing) => installed.some(({ listing }) => listing?.id === id);
  return (
    <Card title="Catalogue">
      <Field
        label="Search"
        type="search"
        hint="Anyone can list anything here. Only those marked “By Mortise” are ours."
        value={text}
        onChange={({ target }) => setText(target.value)}
      />
      <QueryView
        query={{ ...catalogue, data: catalogue.data?.filter(matches) }}
        empty="No extension matches these words."
      >
        {(listings) => (
          <>
            <List>
              {listings.slice(0, limit).map((listing) => (
                <ListingRow
                  key={listing.id}
                  listing={listing}
                  actions={isInstalled(listing) && <Badge>Installed</Badge>}
                />
              ))}
            </List>
            {listings.length > limit && <Button onClick={() => setLimit(limit + pageLength)}>Show more</Button>}
          </>
        )}
      </QueryView>
    </Card>
  );
}
