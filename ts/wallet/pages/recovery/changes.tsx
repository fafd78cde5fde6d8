import { useState } from "react";
import {
  type Guardian,
  type GuardianGroup,
  type GuardianKind,
  usePendingRecoveries,
  useRemoveGuardian,
  useSetGuardianThreshold,
} from "../../../react/index.js";
import { Button, ErrorNotice, Form, Notice } from "../../ui/index.js";
import { GuardianName, ThresholdSelect } from "./parts.js";

export function ChangeThreshold({ group, onDone }: { group: GuardianGroup; onDone: () => void }) {
  const { kind, totalWeight, guardians } = group;
  const change = useSetGuardianThreshold();
  const [threshold, setThreshold] = useState(group.threshold);
  const accepted = sumAccepted(guardians);
  const save = () =>
    threshold === group.threshold ? onDone() : change.mutate({ kind, threshold }, { onSuccess: onDone });
  return (
    <Form onSubmit={save}>
      <ThresholdSelect total={totalWeight} value={threshold} onChange={setThreshold} />
      {threshold > accepted && <TooFewAccepted />}
      <VoidsRecovery kind={kind} />
      <ErrorNotice error={change.error} />
      <Button type="submit" busy={change.isPending}>
        Save
      </Button>
    </Form>
  );
}

type RemoveGuardianProps = { group: GuardianGroup | undefined; guardian: Guardian; onDone: () => void };

export function RemoveGuardian({ group, guardian, onDone }: RemoveGuardianProps) {
  const remove = useRemoveGuardian();
  const others = group?.guardians.filter(({ id }) => id !== guardian.id) ?? [];
  const total = others.reduce((sum, { weight }) => sum + weight, 0);
  const threshold = Math.min(group?.threshold ?? 0, total);
  return (
    <Form onSubmit={() => remove.mutate(guardian, { onSuccess: onDone })}>
      <p>
        <strong>
          <GuardianName guardian={guardian} full />
        </strong>{" "}
        will no longer be able to help recover your account.{" "}
        {total === 0 ? "Nobody will be left in this group." : `Afterwards, ${threshold} of ${total} must agree.`}
      </p>
      {threshold > sumAccepted(others) && <TooFewAccepted />}
      <VoidsRecovery kind={guardian.kind} />
      <ErrorNotice error={remove.error} />
      <Button type="submit" variant="danger" busy={remove.isPending}>
        Remove guardian
      </Button>
    </Form>
  );
}

/** Any change to a group voids its approvals, which an owner who asked for them should know first. */
export function VoidsRecovery({ kind }: { kind: GuardianKind }) {
  const isPending = usePendingRecoveries().data?.recoveries.some((recovery) => recovery.kind === kind);
  return isPending ? <Notice>This also cancels the recovery that these guardians have begun.</Notice> : null;
}

function TooFewAccepted() {
  return <Notice tone="warning">Too few have accepted for that, so this group cannot help you until more do.</Notice>;
}

function sumAccepted(guardians: readonly Guardian[]): number {
  return guardians.reduce((sum, { status, weight }) => sum + (status === "accepted" ? weight : 0), 0);
}
