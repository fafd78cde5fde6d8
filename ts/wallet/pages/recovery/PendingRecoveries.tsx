import {
  type PendingRecovery,
  useAccount,
  useCancelRecovery,
  useChainTime,
  usePendingRecoveries,
} from "../../../react/index.js";
import { Button, Countdown, describeError, ErrorNotice, Notice } from "../../ui/index.js";
import { groupTitles, KeyText } from "./parts.js";

/** The owner's warning. It shows nothing while all is quiet. */
export function PendingRecoveries({ showsGaps }: { showsGaps?: boolean }) {
  const { isOwner } = useAccount();
  const { data, error } = usePendingRecoveries();
  const cancel = useCancelRecovery();
  if (!isOwner) return null;
  if (!data) {
    return error ? <Notice tone="warning">Could not check for recoveries. {describeError(error)}</Notice> : null;
  }

  const { recoveries, isComplete } = data;
  if (recoveries.length === 0) {
    if (cancel.isSuccess) {
      return (
        <Notice tone="success" title="Recovery cancelled">
          Its approvals no longer count. If you did not expect it, <a href="#/guardians">review your guardians</a>.
        </Notice>
      );
    }
    return showsGaps && !isComplete ? (
      <Notice tone="warning">
        This network's history could not be searched, so a recovery may be missing here. An email alert does not depend
        on that search.
      </Notice>
    ) : null;
  }

  return (
    <>
      <Notice
        tone="danger"
        title="Someone is recovering your account"
        actions={
          <Button variant="danger" busy={cancel.isPending} onClick={() => cancel.mutate()}>
            Cancel recovery
          </Button>
        }
      >
        <div className="stack-tight">
          {recoveries.map((recovery) => (
            <Standing key={recovery.id} recovery={recovery} />
          ))}
          <p>If it finishes, your key stops working. If you did not ask for it or no longer need it, cancel now.</p>
        </div>
      </Notice>
      <ErrorNotice error={cancel.error} />
    </>
  );
}

function Standing({ recovery: { kind, newOwner, approvals, threshold, readyAt } }: { recovery: PendingRecovery }) {
  const now = useChainTime();
  const group = groupTitles[kind].toLowerCase();
  return (
    <div>
      {readyAt === undefined ? (
        <p>
          {approvals} of the {threshold} {group} needed {approvals === 1 ? "has" : "have"} approved a new key.
        </p>
      ) : now !== undefined && now >= readyAt ? (
        <p>Your {group} have approved a new key, and it can take over at any moment.</p>
      ) : (
        // The notice is an alert, which would otherwise be read out again at each tick.
        <p aria-live="off">
          Your {group} have approved a new key. It takes over in{" "}
          <strong>
            <Countdown until={readyAt} />
          </strong>
          .
        </p>
      )}
      <details className="small">
        <summary>Show the new key</summary>
        <KeyText owner={newOwner} />
      </details>
    </div>
  );
}
