import { useState } from "react";
import type { Address } from "viem";
import { useAccount, useRequestPayment } from "../../../react/index.js";
import {
  AddressField,
  AmountField,
  Button,
  Card,
  Choice,
  ErrorNotice,
  Form,
  LinkButton,
  navigate,
  Page,
} from "../../ui/index.js";
import { AssetSelect, useFirstAsset } from "../automation/assets.js";
import { day, repeats, SecondsSelect } from "../automation/periods.js";

const ends = { "When cancelled": 0, "In 1 week": 7 * day, "In 30 days": 30 * day, "In 1 year": 365 * day };

export function NewRequest() {
  const { address } = useAccount();
  const [payer, setPayer] = useState<Address>();
  const [asset, setAsset] = useState(useFirstAsset());
  const [amount, setAmount] = useState<bigint>();
  const [period, setPeriod] = useState(0);
  const [duration, setDuration] = useState(0);
  const [isOpen, setIsOpen] = useState(true);
  const ask = useRequestPayment();
  const isOwn = payer !== undefined && payer === address;

  function submit() {
    if (!payer || !amount || isOwn) return;
    const terms = {
      payer,
      amount,
      token: asset.address,
      period: period || undefined,
      durationSec: duration || undefined,
    };
    ask.mutate({ ...terms, isOpen }, { onSuccess: () => navigate("/requests") });
  }
  return (
    <Page
      title="Request a payment"
      intro="The payer finds it in their wallet, under Payment requests."
      actions={<LinkButton href="#/requests">Back</LinkButton>}
    >
      <Card>
        <Form onSubmit={submit}>
          <AddressField
            label="Payer’s address"
            required
            error={isOwn && "This is your own address."}
            onChange={setPayer}
          />
          <div className="columns">
            <AmountField
              label="Amount"
              required
              asset={asset}
              error={amount === 0n && "Enter more than zero."}
              onChange={setAmount}
            />
            <AssetSelect value={asset} onChange={setAsset} />
          </div>
          <div className="columns">
            <SecondsSelect label="How often" choices={{ Once: 0, ...repeats }} value={period} onChange={setPeriod} />
            <SecondsSelect label="Ends" choices={ends} value={duration} onChange={setDuration} />
          </div>
          <Choice
            label="Collect automatically"
            hint="Otherwise you collect each payment here yourself. A period that you miss cannot be collected later."
            checked={isOpen}
            onChange={({ target }) => setIsOpen(target.checked)}
          />
          <ErrorNotice error={ask.error} />
          <div className="actions">
            <Button type="submit" busy={ask.isPending}>
              Send request
            </Button>
          </div>
        </Form>
      </Card>
    </Page>
  );
}
