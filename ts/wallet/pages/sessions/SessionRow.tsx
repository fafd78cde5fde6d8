import { useState } from "react";
import { type AccountSession, type Session, useRevokeSession, useSessionDescription } from "../../../react/index.js";
import {
  AddressText,
  Badge,
  DateText,
  LinkButton,
  Notice,
  plainText,
  QueryView,
  Row,
  useSite,
} from "../../ui/index.js";
import { TokenAmount } from "../automation/assets.js";
import { ConfirmButton } from "../automation/ConfirmButton.js";
import { Sentences } from "./Sentences.js";

const badges = {
  pending: <Badge tone="info">Not used yet</Badge>,
  active: <Badge tone="success">Active</Badge>,
  enabled: <Badge tone="warning">May be active</Badge>,
  expired: <Badge>Expired</Badge>,
  revoked: <Badge>Revoked</Badge>,
};

const spendingLimits = ["native-token-transfer", "erc20-token-transfer", "gas-limit"];

export function SessionRow({ listed }: { listed: AccountSession }) {
  const { session, status, hasEnded } = listed;
  const revoke = useRevokeSession();
  const name = plainText(listed.name ?? "") || (session ? "Unnamed app" : "Connected on another device");
  const types = session?.permissions.map(({ type }) => type) ?? [];
  const isCoOwner = types.includes("root");
  const exceedsLimits = types.some((type) => !spendingLimits.includes(type));
  const actions = (
    <>
      {session && <LinkButton href={`#/sessions?grant=${session.id}`}>Show pass</LinkButton>}
      <ConfirmButton
        label="Revoke"
        title="Revoke this app’s access?"
        confirmLabel="Revoke access"
        mutation={revoke}
        variables={listed}
      >
        <p>
          <bdi>{name}</bdi> will no longer be able to act for you. What it has already done stays done.
        </p>
        {isCoOwner && (
          <Notice tone="warning">
            As a co-owner it may have given itself another way in, which this does not end. If you no longer trust it,
            move your money to another account.
          </Notice>
        )}
      </ConfirmButton>
    </>
  );
  return (
    <Row
      icon="link"
      title={
        <span className="foreign-text">
          <bdi>{name}</bdi> {badges[status]}
        </span>
      }
      detail={
        <>
          Key <AddressText address={listed.key} />
          {session && status !== "revoked" && (
            <>
              {" "}
              · until <DateText time={session.expirySec} />
            </>
          )}
        </>
      }
      actions={!hasEnded && actions}
    >
      <div className="row-extra">
        {!hasEnded && exceedsLimits && (
          <strong>
            {isCoOwner ? "A co-owner: it can move everything" : "It can make calls that no limit here counts"}
          </strong>
        )}
        {!hasEnded && <Allowances allowances={listed.allowances} />}
        {!hasEnded && session && <Permissions session={session} />}
        {!hasEnded && !session && <span className="muted">This device does not know its limits or when it ends.</span>}
      </div>
    </Row>
  );
}

function Allowances({ allowances = [] }: Pick<AccountSession, "allowances">) {
  return allowances.map(({ rule, asset, left, isUnlimited, renewsAtSec }) => {
    const token = rule === "erc20-token-transfer" ? asset : undefined;
    const purpose = rule === "gas-limit" ? "for network fees" : "to spend";
    return (
      <span key={asset}>
        {isUnlimited ? (
          <>
            No limit {purpose} {token && <AddressText address={token} />}
          </>
        ) : (
          <>
            <TokenAmount token={token} value={left} maxDecimals={6} /> left {purpose}
          </>
        )}
        {renewsAtSec !== undefined && (
          <span className="muted">
            , until <DateText time={renewsAtSec} />
          </span>
        )}
      </span>
    );
  });
}

function Permissions({ session }: { session: Session }) {
  const [isOpen, setIsOpen] = useState(false);
  return (
    <details onToggle={({ currentTarget }) => setIsOpen(currentTarget.open)}>
      <summary>What it may do</summary>
      <div className="disclosed">{isOpen && <Description session={session} />}</div>
    </details>
  );
}

function Description({ session }: { session: Session }) {
  return (
    <QueryView query={useSessionDescription(session, { knownTokens: useSite().tokens })}>
      {({ permissions, warnings }) => <Sentences sentences={[...permissions, ...warnings]} />}
    </QueryView>
  );
}
