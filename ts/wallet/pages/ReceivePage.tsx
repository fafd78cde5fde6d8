import { useAccount } from "../../react/index.js";
import { AddressText, Card, CopyButton, Loading, Notice, Page, plainText, useSite } from "../ui/index.js";
import { QrCode } from "../ui/QrCode.js";

export default function ReceivePage() {
  const { chain, tokens } = useSite();
  const { address } = useAccount();
  const symbols = [chain.nativeCurrency, ...tokens].map(({ symbol }) => plainText(symbol));
  return (
    <Page title="Receive" intro="Give your address to whoever is paying you. It is safe to share.">
      <Card>
        {address ? (
          <div className="centered">
            <QrCode text={`ethereum:${address}@${chain.id}`} label="Your address as a QR code" />
            <p className="well">
              <AddressText address={address} full />
            </p>
            <CopyButton variant="primary" text={address} label="Copy address" />
          </div>
        ) : (
          <Loading />
        )}
      </Card>
      <Notice title={`Ask the sender to use the ${chain.name} network`}>
        This wallet shows {new Intl.ListFormat("en").format(symbols)} on that network only.
      </Notice>
    </Page>
  );
}
