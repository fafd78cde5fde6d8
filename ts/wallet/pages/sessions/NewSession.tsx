import { useState } from "react";
import type { Address } from "viem";
import {
  type Permission,
  parseSessionRequest,
  type SessionRequest,
  toSessionRequestUrl,
} from "../../../react/index.js";
import {
  AddressField,
  AmountField,
  Button,
  Card,
  describeError,
  ErrorNotice,
  Field,
  Form,
  LinkButton,
  navigate,
  Page,
  TextArea,
} from "../../ui/index.js";
import { AssetSelect, useFirstAsset } from "../automation/assets.js";
import { day, hour, repeats, SecondsSelect } from "../automation/periods.js";

const durations = { "1 hour": hour, "1 day": day, "1 week": 7 * day, "30 days": 30 * day, "1 year": 365 * day };

export function NewSession() {
  return (
    <Page
      title="Connect an app"
      intro="You will see exactly what the app may do before you agree."
      actions={<LinkButton href="#/sessions">Back</LinkButton>}
    >
      <PastedRequest />
      <OwnLimits />
    </Page>
  );
}

/** Both forms lead to the consent screen that an app's link opens. */
function useReview() {
  const [error, setError] = useState<unknown>();
  function review(getRequest: () => SessionRequest) {
    try {
      navigate(new URL(toSessionRequestUrl({ ...getRequest(), walletUrl: location.href })).hash);
    } catch (refusal) {
      setError(refusal);
    }
  }
  return { review, error, clear: () => setError(undefined) };
}

function PastedRequest() {
  const [text, setText] = useState("");
  const { review, error, clear } = useReview();
  return (
    <Card title="Paste the app’s request">
      <Form onSubmit={() => review(() => parseSessionRequest(text))}>
        <TextArea
          label="Request or link"
          required
          spellCheck={false}
          value={text}
          error={error ? describeError(error) : undefined}
          onChange={({ target }) => {
            setText(target.value);
            clear();
          }}
        />
        <div className="actions">
          <Button type="submit">Review request</Button>
        </div>
      </Form>
    </Card>
  );
}

function OwnLimits() {
  const [name, setName] = useState("");
  const [key, setKey] = useState<Address>();
  const [asset, setAsset] = useState(useFirstAsset());
  const [amount, setAmount] = useState<bigint>();
  const [seconds, setSeconds] = useState(0);
  const [durationSec, setDurationSec] = useState(7 * day);
  const { review, error } = useReview();

  function submit() {
    if (!key || !amount) return;
    const limit = seconds ? { period: { amount, seconds } } : { allowance: amount };
    const permission: Permission = asset.address
      ? { type: "erc20-token-transfer", data: { address: asset.address, ...limit } }
      : { type: "native-token-transfer", data: limit };
    review(() => ({ name, key, durationSec, permissions: [permission] }));
  }
  return (
    <Card title="Or set a spending limit yourself">
      <Form onSubmit={submit}>
        <Field
          label="App’s name"
          required
          maxLength={64}
          value={name}
          onChange={({ target }) => setName(target.value)}
        />
        <AddressField label="App’s key" hint="The app shows it to you. It starts with 0x." required onChange={setKey} />
        <div className="columns">
          <AmountField
            label="Spending limit"
            required
            asset={asset}
            error={amount === 0n && "Enter more than zero."}
            onChange={setAmount}
          />
          <AssetSelect value={asset} onChange={setAsset} />
        </div>
        <div className="columns">
          <SecondsSelect
            label="Limit renews"
            choices={{ Never: 0, ...repeats }}
            value={seconds}
            onChange={setSeconds}
          />
          <SecondsSelect label="Access lasts" choices={durations} value={durationSec} onChange={setDurationSec} />
        </div>
        <ErrorNotice error={error} />
        <div className="actions">
          <Button type="submit">Review limits</Button>
        </div>
      </Form>
    </Card>
  );
}
