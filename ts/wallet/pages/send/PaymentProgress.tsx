import type { Hex } from "viem";
import { useWaitForCallsStatus } from "../../../react/index.js";
import {
  AddressText,
  Amount,
  Button,
  Card,
  CopyButton,
  ErrorNotice,
  Fact,
  Facts,
  LinkButton,
  Page,
  useSite,
} from "../../ui/index.js";
import { findAsset, type Payment } from "../assets.js";
import { PendingPayments } from "./PendingPayments.js";

export function PaymentProgress({ id, payment, onRestart }: { id: Hex; payment: Payment; onRestart: () => void }) {
  const asset = findAsset(useSite(), payment.token);
  const { data: outcome, error, refetch } = useWaitForCallsStatus({ id });
  const actions = (
    <div className="actions">
      <LinkButton href="#/" variant="primary">
        Back to home
      </LinkButton>
      {outcome && <Button onClick={onRestart}>Send another</Button>}
    </div>
  );

  if (outcome?.status !== "success") {
    const { title, intro } = !outcome ? waiting : outcome.replacedBy ? cancelled : failed;
    return (
      <Page title={title} intro={intro}>
        <ErrorNotice error={error} onRetry={refetch} />
        <PendingPayments />
        {actions}
      </Page>
    );
  }
  const receipt = outcome.receipts[0]?.transactionHash;
  return (
    <Page title="Payment sent" intro="It has arrived.">
      <Card>
        <p className="figure">{asset && <Amount value={payment.amount} asset={asset} />}</p>
        <Facts>
          <Fact label="To">
            <AddressText address={payment.to} full />
          </Fact>
          {receipt && (
            <Fact label="Transaction">
              <span className="mono address-full">{receipt}</span>
            </Fact>
          )}
        </Facts>
        {receipt && <CopyButton text={receipt} label="Copy transaction number" />}
      </Card>
      {actions}
    </Page>
  );
}

const waiting = { title: "Payment on its way", intro: "You can leave this page. The payment carries on without you." };
const cancelled = { title: "Payment cancelled", intro: "The amount stays in your account." };
const failed = { title: "The payment did not go through", intro: "The amount is still in your account." };
