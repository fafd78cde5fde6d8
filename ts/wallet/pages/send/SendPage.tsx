import { useState } from "react";
import type { Hex } from "viem";
import { useBalances } from "../../../react/index.js";
import { Card, Empty, LinkButton, Page, QueryView, useSite } from "../../ui/index.js";
import type { Payment } from "../assets.js";
import { PaymentForm } from "./PaymentForm.js";
import { PaymentProgress } from "./PaymentProgress.js";
import { PendingPayments } from "./PendingPayments.js";

export default function SendPage() {
  const { tokens } = useSite();
  const balances = useBalances({ tokens });
  const [sent, setSent] = useState<{ id: Hex; payment: Payment }>();
  if (sent) return <PaymentProgress {...sent} onRestart={() => setSent(undefined)} />;
  return (
    <Page title="Send" intro="You will see the payment and its fee before anything is sent.">
      <PendingPayments />
      <Card>
        <QueryView query={balances}>
          {(holdings) =>
            holdings.some(({ balance }) => balance > 0n) ? (
              <PaymentForm holdings={holdings} onSent={(id, payment) => setSent({ id, payment })} />
            ) : (
              <div className="centered">
                <Empty icon="send" title="You have nothing to send yet">
                  Ask someone to pay your address first.
                </Empty>
                <LinkButton href="#/receive">Show my address</LinkButton>
              </div>
            )
          }
        </QueryView>
      </Card>
    </Page>
  );
}
