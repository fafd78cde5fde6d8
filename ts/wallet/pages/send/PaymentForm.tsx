import { useState } from "react";
import { type Address, type Hex, isAddressEqual } from "viem";
import { type Balance, useAccount, usePrepareCalls, useSendPreparedCalls } from "../../../react/index.js";
import type { LinkedPayment } from "../../text/parseAddress.js";
import {
  AddressField,
  AmountField,
  Button,
  Dialog,
  ErrorNotice,
  Form,
  formatAmount,
  plainText,
  Select,
  useSite,
} from "../../ui/index.js";
import { findAsset, type Payment, toCall, toPayment } from "../assets.js";
import { FeeChoices } from "./FeeChoices.js";
import { type FeeChoice, toTokenGas } from "./fees.js";
import { Review } from "./Review.js";

type PaymentFormProps = { holdings: readonly Balance[]; onSent: (id: Hex, payment: Payment) => void };

export function PaymentForm({ holdings, onSent }: PaymentFormProps) {
  const site = useSite();
  const { address: account } = useAccount();
  const { prepareCalls, preparedCalls, isPreparingCalls, error, reset } = usePrepareCalls({});
  // Not in the review, which the user can close while the payment is being sent.
  const sending = useSendPreparedCalls({
    onSuccess({ id, request }) {
      const payment = toPayment(request.calls);
      if (payment) onSent(id, payment);
    },
  });
  const [to, setTo] = useState<Address>();
  const [token, setToken] = useState(holdings.find(({ balance }) => balance > 0n)?.token);
  const [amount, setAmount] = useState<bigint>();
  const [filled, setFilled] = useState<{ amount?: bigint | undefined; count: number }>({ count: 0 });
  const [fee, setFee] = useState<FeeChoice>(site.policyId ? "sponsored" : "native");
  const [isLinkForOtherToken, setIsLinkForOtherToken] = useState(false);
  const [wasSubmitted, setWasSubmitted] = useState(false);

  const find = (wanted: Address | undefined) =>
    holdings.find((held) => held.token?.toLowerCase() === wanted?.toLowerCase());
  const holding = find(token);
  if (!holding) return null;
  const feeHolding = fee === "sponsored" ? undefined : find(fee === "native" ? undefined : fee);
  const spare = feeHolding ? feeHolding.balance - (feeHolding === holding ? (amount ?? 0n) : 0n) : 0n;

  function checkRecipient(): string | undefined {
    if (!to) return wasSubmitted ? "Enter the address to pay." : undefined;
    if (isLinkForOtherToken) return "This link asks for a currency that this wallet does not hold.";
    if (account && isAddressEqual(to, account)) return "This is your own address.";
    if (findAsset(site, to)) return "This is the address of a currency, not of a person. Money sent there is lost.";
  }

  function checkAmount(held: Balance): string | undefined {
    if (!amount) return wasSubmitted ? "Enter an amount above zero." : undefined;
    if (amount > held.balance) return `You have only ${formatAmount(held.balance, held)}.`;
  }

  const recipientError = checkRecipient();
  const amountError = checkAmount(holding);
  const feeError =
    feeHolding && spare <= 0n && !amountError && `You would have no ${plainText(feeHolding.symbol)} left for the fee.`;

  const fill = (value: bigint | undefined) => setFilled({ amount: value, count: filled.count + 1 });
  const sendAll = feeHolding !== holding && holding.balance > 0n && (
    <button type="button" className="text-button" onClick={() => fill(holding.balance)}>
      Send all
    </button>
  );

  function followLink(link: LinkedPayment | undefined) {
    const linked = link && find(link.token);
    setIsLinkForOtherToken(Boolean(link && !linked));
    if (!linked) return;
    setToken(linked.token);
    fill(link.amount);
  }

  function review() {
    setWasSubmitted(true);
    if (!to || !amount || recipientError || amountError || feeError) return;
    sending.reset();
    const erc20 = feeHolding?.token && toTokenGas(feeHolding.token, feeHolding.decimals, spare);
    const paymasterService = fee === "native" ? false : { erc20 };
    prepareCalls({ calls: [toCall({ to, amount, token })], capabilities: { paymasterService } });
  }

  return (
    <>
      <Form onSubmit={review}>
        <AddressField
          label="To"
          hint="Paste an address or a payment link."
          error={recipientError}
          onChange={setTo}
          onPaymentLink={followLink}
        />
        <div className="columns">
          <AmountField
            key={filled.count}
            label="Amount"
            asset={holding}
            defaultValue={filled.amount}
            error={
              amountError && (
                <>
                  {amountError} {sendAll}
                </>
              )
            }
            onChange={setAmount}
            hint={
              <>
                You have {formatAmount(holding.balance, holding, 5)}. {sendAll}
              </>
            }
          />
          <Select
            label="Currency"
            value={token ?? ""}
            onChange={({ target }) => setToken(holdings[target.selectedIndex]?.token)}
          >
            {holdings.map((held) => (
              <option key={held.token ?? ""} value={held.token ?? ""}>
                {plainText(held.symbol)}
              </option>
            ))}
          </Select>
        </div>
        <FeeChoices value={fee} onChange={setFee} />
        <ErrorNotice error={feeError || error || (!preparedCalls && sending.error)} />
        <div className="actions">
          <Button type="submit" busy={isPreparingCalls || sending.isSendingPreparedCalls}>
            Review payment
          </Button>
        </div>
      </Form>
      <Dialog title="Review payment" open={Boolean(preparedCalls)} onClose={reset}>
        {preparedCalls && (
          <Review
            prepared={preparedCalls}
            nativeBalance={find(undefined)?.balance ?? 0n}
            onBack={reset}
            onSend={sending.sendPreparedCalls}
            isSending={sending.isSendingPreparedCalls}
            error={sending.error}
          />
        )}
      </Dialog>
    </>
  );
}
