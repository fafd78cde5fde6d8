import { useState } from "react";
import { zeroAddress } from "viem";
import { type ActivityItem, useActivity } from "../../../react/index.js";
import {
  AddressText,
  Amount,
  Badge,
  Button,
  Card,
  DateText,
  Empty,
  List,
  QueryView,
  Row,
  useSite,
} from "../../ui/index.js";
import { findAsset } from "../assets.js";

const pageSize = 10;
const kinds = {
  sent: { icon: "send", title: "Sent", preposition: "to" },
  received: { icon: "receive", title: "Received", preposition: "from" },
  call: { icon: "blocks", title: "Contract call", preposition: "to" },
  setup: { icon: "shield", title: "Account settings changed", preposition: undefined },
} as const;

export function Activity() {
  const { tokens } = useSite();
  const activity = useActivity({ tokens });
  const [shown, setShown] = useState(pageSize);
  const empty = (
    <Empty icon="clock" title="Nothing here yet">
      What you send and receive will be listed here.
    </Empty>
  );
  return (
    <Card title="Activity">
      <QueryView query={activity} empty={empty}>
        {(entries) => (
          <>
            <List>
              {entries.slice(0, shown).map((entry) => (
                <ActivityRow key={entry.id} entry={entry} />
              ))}
            </List>
            {entries.length > shown && <Button onClick={() => setShown(shown + pageSize)}>Show more</Button>}
          </>
        )}
      </QueryView>
    </Card>
  );
}

function ActivityRow({
  entry: { kind, time, token, amount, counterparty, status, fee, isEmpty },
}: {
  entry: ActivityItem;
}) {
  const site = useSite();
  const { icon, title, preposition } = kinds[kind];
  const asset = findAsset(site, token);
  const feeAsset = fee && findAsset(site, fee.token);
  const hasFailed = status === "failure";
  const detail = (
    <>
      <DateText time={time} />
      {fee && feeAsset && (
        <>
          {" · "}Fee <Amount value={fee.amount} asset={feeAsset} maxDecimals={5} />
        </>
      )}
    </>
  );
  if (isEmpty) return <Row icon="close" title="Cancellation" detail={detail} />;
  return (
    <Row
      icon={hasFailed ? "alert" : icon}
      title={
        <>
          {hasFailed && kind === "sent" ? "Not sent" : title}{" "}
          {preposition && counterparty && counterparty !== zeroAddress && (
            <>
              {preposition} <AddressText address={counterparty} />{" "}
            </>
          )}
          {hasFailed && <Badge tone="danger">Failed</Badge>}
        </>
      }
      detail={detail}
      actions={
        asset && amount && !hasFailed ? (
          <strong className={kind === "received" ? "gain" : undefined}>
            {kind === "received" ? "+" : "−"}
            <Amount value={amount} asset={asset} maxDecimals={5} />
          </strong>
        ) : null
      }
    />
  );
}
