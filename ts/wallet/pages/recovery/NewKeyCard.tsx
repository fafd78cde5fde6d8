import type { Address } from "viem";
import { useAuthenticate, useLoginMethods } from "../../../react/index.js";
import { Button, Card, ErrorNotice, LinkButton, List, Row } from "../../ui/index.js";
import { toSignInLink } from "./AfterSignIn.js";

export function NewKeyCard({ account }: { account: Address }) {
  const { authenticate, isPending, error } = useAuthenticate();
  const hasEmail = useLoginMethods().data?.email;
  const username = `Wallet ${account.slice(0, 6)}…${account.slice(-4)}`;
  return (
    <Card title="Get a new key">
      <p className="muted">This is how you will sign in once your guardians have approved it.</p>
      <List>
        <Row
          icon="key"
          title="A new passkey"
          detail="Your fingerprint, face or PIN on this device."
          actions={
            <Button
              variant="primary"
              busy={isPending}
              onClick={() => authenticate({ type: "passkey", createNew: true, username, account })}
            >
              Create a passkey
            </Button>
          }
        />
        {hasEmail && (
          <Row
            icon="mail"
            title="Another email address"
            detail="Any but the one that you lost."
            actions={<LinkButton href={toSignInLink()}>Use another email</LinkButton>}
          />
        )}
        <Row
          icon="clock"
          title="Began this earlier?"
          detail="Use the same new key, or your guardians will have to approve again."
          actions={<LinkButton href={toSignInLink()}>Sign in with it</LinkButton>}
        />
      </List>
      <ErrorNotice error={error} />
    </Card>
  );
}
