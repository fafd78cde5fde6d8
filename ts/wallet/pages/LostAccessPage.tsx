import { useAccount, useAuthenticate, useRecoveryAttempt } from "../../react/index.js";
import { AddressText, Button, Card, ErrorNotice, LinkButton, List, Page, Row } from "../ui/index.js";
import { RecoveryUnderWay } from "./recovery/RecoveryUnderWay.js";
import { SwitchAccount } from "./security/SwitchAccount.js";

/** Stands in for every page that would act for an account that the user's key no longer owns. */
export function LostAccessPage() {
  const { address } = useAccount();
  const { authenticate, isPending, error } = useAuthenticate();
  if (useRecoveryAttempt()?.account === address) return <RecoveryUnderWay />;
  return (
    <Page
      title="This account has a new key"
      intro="The key that you signed in with no longer owns it, so you cannot send or sign for it. It was replaced with a passkey, or the account was recovered."
    >
      <Card>
        {address && (
          <p className="well">
            <AddressText address={address} full />
          </p>
        )}
        <List>
          <Row
            icon="key"
            title="If you made the change"
            detail="Use the new passkey, or sign out and use the new email."
            actions={
              <Button variant="primary" busy={isPending} onClick={() => authenticate({ type: "passkey" })}>
                Sign in with a passkey
              </Button>
            }
          />
          <Row
            icon="lifebuoy"
            title="If you did not, or lost the new key"
            detail="The account’s guardians can give it back to you."
            actions={<LinkButton href={`#/recover?account=${address}`}>Recover the account</LinkButton>}
          />
        </List>
        <ErrorNotice error={error} />
      </Card>
      <SwitchAccount />
    </Page>
  );
}
