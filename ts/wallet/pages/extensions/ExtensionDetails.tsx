import { useState } from "react";
import { type Hex, isHex } from "viem";
import {
  type AccountExtension,
  type ExtensionListing,
  isMortiseExtension,
  useExtensions,
  useInstallExtension,
  useInstalledExtensions,
} from "../../../react/index.js";
import {
  AddressText,
  Button,
  Card,
  Choice,
  Empty,
  ErrorNotice,
  Fact,
  Facts,
  Field,
  Form,
  LinkButton,
  Notice,
  Page,
  plainText,
  QueryView,
} from "../../ui/index.js";
import { Description, VendorBadge } from "./ListingRow.js";
import { RemoveButton } from "./RemoveButton.js";
import { findOwn, powers, titleOf } from "./wording.js";

export function ExtensionDetails({ id }: { id: string }) {
  const catalogue = useExtensions({ versions: "all" });
  return (
    <Page title="Extension" actions={<LinkButton href="#/extensions">Back</LinkButton>}>
      <QueryView query={catalogue}>
        {(listings) => {
          const listing = listings.find((each) => each.id === id);
          return listing ? (
            <Listing listing={listing} />
          ) : (
            <Empty icon="blocks">The catalogue has no such extension.</Empty>
          );
        }}
      </QueryView>
    </Page>
  );
}

function Listing({ listing }: { listing: ExtensionListing }) {
  const isOurs = isMortiseExtension(listing);
  return (
    <Card title={titleOf(listing)} actions={<VendorBadge listing={listing} />}>
      <p>
        <Description listing={listing} />
      </p>
      <Facts>
        <Fact label="Listed as">{plainText(`${listing.vendor}/${listing.category}/${listing.name}`)}</Fact>
        <Fact label="Version">{listing.version}</Fact>
        <Fact label="Its code is at">
          <AddressText address={listing.module} full />
        </Fact>
      </Facts>
      <Notice tone={isOurs ? "warning" : "danger"} title="What an extension of this kind can do">
        {powers[listing.kind]}{" "}
        {isOurs
          ? "This one is written to use that power only as you set it up."
          : "Mortise did not list this one, and has not checked it or its description."}
      </Notice>
      <QueryView query={useInstalledExtensions()}>
        {(installed) => <Action listing={listing} installed={installed} />}
      </QueryView>
    </Card>
  );
}

function Action({ listing, installed }: { listing: ExtensionListing; installed: AccountExtension[] }) {
  const extension = installed.find((each) => each.listing?.id === listing.id);
  const sameCode = installed.filter(({ module }) => module === listing.module);
  const setUpAt = findOwn(listing)?.setUpAt;
  if (extension) return <Notice tone="success" title="Installed" actions={<RemoveButton extension={extension} />} />;
  if (sameCode.some(({ holdsKey }) => holdsKey)) {
    return (
      <Notice>Its code already holds your key. Installing it again could lock you out, so the wallet will not.</Notice>
    );
  }
  if (sameCode.some((each) => each.listing?.kind === listing.kind && each.listing.entityId === listing.entityId)) {
    return <Notice>The same code is already installed, under another name or version.</Notice>;
  }
  if (!setUpAt) return <InstallForm listing={listing} />;
  return (
    <div className="actions">
      <LinkButton variant="primary" href={setUpAt}>
        Set it up
      </LinkButton>
    </div>
  );
}

function InstallForm({ listing }: { listing: ExtensionListing }) {
  const install = useInstallExtension();
  const [text, setText] = useState("");
  const own = findOwn(listing);
  const initData = parseBytes(text);
  // Setup data can name a stranger as a signer, so it needs the same care as a stranger's code.
  const needsTrust = !own || own.needsData;
  return (
    <Form onSubmit={() => initData && install.mutate({ listing, initData })}>
      {needsTrust && (
        <>
          <Field
            label={own ? "Setup data" : "Setup data, if its maker gave you any"}
            className="mono"
            hint="It can give others control of your account. Never paste any that someone sent you unasked."
            error={!initData && "Setup data is 0x, followed by pairs of digits and letters from a to f."}
            required={own?.needsData}
            autoComplete="off"
            spellCheck={false}
            value={text}
            onChange={({ target }) => setText(target.value)}
          />
          <Choice required label="I understand that this could cost me everything in my account" />
        </>
      )}
      <ErrorNotice error={install.error} />
      <div className="actions">
        <Button type="submit" variant={needsTrust ? "danger" : "primary"} busy={install.isPending}>
          Install
        </Button>
      </div>
    </Form>
  );
}

function parseBytes(text: string): Hex | undefined {
  const bytes = text.replace(/\s/g, "") || "0x";
  return isHex(bytes) && bytes.length % 2 === 0 ? bytes : undefined;
}
