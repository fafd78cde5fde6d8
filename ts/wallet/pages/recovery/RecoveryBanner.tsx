import { useRecoveryAttempt } from "../../../react/index.js";
import { AddressText, LinkButton, Notice } from "../../ui/index.js";
import { PendingRecoveries } from "./PendingRecoveries.js";

/** For the home page: a recovery of this account, and the way back to one that the user has begun. */
export function RecoveryBanner() {
  const attempt = useRecoveryAttempt();
  return (
    <>
      <PendingRecoveries />
      {attempt && (
        <Notice
          title="You have a recovery to follow"
          actions={<LinkButton href="#/recover">See the recovery</LinkButton>}
        >
          You asked the guardians of <AddressText address={attempt.account} /> to accept your new key.
        </Notice>
      )}
    </>
  );
}
