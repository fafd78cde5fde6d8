import { useAccount, useRecoveryAttempt } from "../../../react/index.js";
import { AddressText, LinkButton, Notice } from "../../ui/index.js";
import { PendingRecoveries } from "./PendingRecoveries.js";

/** For the home page: a recovery of this account, and the way back to one that the user has begun. */
export function RecoveryBanner() {
  return (
    <>
      <PendingRecoveries />
      <OwnRecovery />
    </>
  );
}

function OwnRecovery() {
  const attempt = useRecoveryAttempt();
  const { address, isOwner } = useAccount();
  if (!attempt) return null;
  if (attempt.account === address && isOwner) {
    return (
      <Notice
        tone="success"
        title="Your account is back"
        actions={<LinkButton href="#/recover">See what still stands</LinkButton>}
      >
        Some things that the old key set up carry on.
      </Notice>
    );
  }
  return (
    <Notice title="You have a recovery to follow" actions={<LinkButton href="#/recover">See the recovery</LinkButton>}>
      You asked the guardians of <AddressText address={attempt.account} /> to accept your new key.
    </Notice>
  );
}
