import type { PreparedCalls } from "../../../react/index.js";
import { AddressText, Amount, Button, ErrorNotice, Fact, Facts, Notice, useSite } from "../../ui/index.js";
import { findAsset, toPayment } from "../assets.js";

type ReviewProps = {
  prepared: PreparedCalls;
  nativeBalance: bigint;
  isSending: boolean;
  error: unknown;
  onBack: () => void;
  onSend: (prepared: PreparedCalls) => void;
};

/** Shows what is about to be signed. Nothing here comes from the form, which may have changed since. */
export function Review({ prepared, nativeBalance, isSending, error, onBack, onSend }: ReviewProps) {
  const site = useSite();
  const { sponsored, tokenAddress, maxAmount } = prepared.feePayment;
  const payment = toPayment(prepared.request.calls);
  const asset = findAsset(site, payment?.token);
  const feeAsset = findAsset(site, tokenAddress);
  if (!payment || !asset || !feeAsset) return <ErrorNotice error="This is not a payment that the wallet can show." />;

  // The fee is taken first, so the payment itself would fail, and the fee be spent.
  const isShort = !sponsored && !tokenAddress && maxAmount + (payment.token ? 0n : payment.amount) > nativeBalance;
  return (
    <>
      <p className="figure">
        <Amount value={payment.amount} asset={asset} />
      </p>
      <Facts>
        <Fact label="To">
          <AddressText address={payment.to} full />
        </Fact>
        <Fact label="Network">{site.chain.name}</Fact>
        <Fact label="Network fee">
          {sponsored ? (
            "Free"
          ) : (
            <>
              At most <Amount value={maxAmount} asset={feeAsset} />
            </>
          )}
        </Fact>
      </Facts>
      {isShort ? (
        <Notice tone="danger">You do not have enough for both the payment and its fee. Send a little less.</Notice>
      ) : (
        <p className="small muted">Check the address: a payment cannot be taken back.</p>
      )}
      <ErrorNotice error={error} />
      <div className="actions">
        <Button variant="primary" icon="send" busy={isSending} disabled={isShort} onClick={() => onSend(prepared)}>
          Send now
        </Button>
        <Button disabled={isSending} onClick={onBack}>
          Back
        </Button>
      </div>
    </>
  );
}
