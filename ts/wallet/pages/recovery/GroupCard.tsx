import { useState } from "react";
import {
  type EmailGuardian,
  type Guardian,
  type GuardianGroup,
  type GuardianKind,
  useInviteGuardians,
} from "../../../react/index.js";
import {
  Badge,
  Button,
  Card,
  CopyButton,
  Dialog,
  Empty,
  ErrorNotice,
  formatDuration,
  List,
  Notice,
  plainText,
  Row,
  useSite,
} from "../../ui/index.js";
import { AddEmailGuardians } from "./AddEmailGuardians.js";
import { AddWalletGuardian } from "./AddWalletGuardian.js";
import { ChangeThreshold, RemoveGuardian } from "./changes.js";
import { MailboxHint } from "./MailboxHint.js";
import { GuardianName, groupIcons, groupTitles } from "./parts.js";

const wording = {
  email: { add: "Add email guardians", empty: "They need no wallet. They answer with an ordinary email." },
  wallet: { add: "Add a wallet guardian", empty: "They approve from their own wallet, through a link that you send." },
};

export function GroupCard({ kind, group }: { kind: GuardianKind; group: GuardianGroup | undefined }) {
  const [task, setTask] = useState<"add" | "threshold">();
  const [leaving, setLeaving] = useState<Guardian>();
  const close = () => setTask(undefined);
  const Add = kind === "email" ? AddEmailGuardians : AddWalletGuardian;
  const { dev } = useSite();
  return (
    <Card
      title={groupTitles[kind]}
      actions={
        <Button icon="plus" onClick={() => setTask("add")}>
          {wording[kind].add}
        </Button>
      }
    >
      {group ? (
        <>
          {!group.canRecover && (
            <Notice tone="warning">
              This group cannot help you yet. At least {group.threshold} must accept the invitation first.
            </Notice>
          )}
          <List>
            {group.guardians.map((guardian) => (
              <GuardianRow key={guardian.id} guardian={guardian} onRemove={() => setLeaving(guardian)} />
            ))}
            <Row
              icon="shield"
              title={`${group.threshold} of ${group.totalWeight} must agree`}
              detail={`You then have ${formatDuration(group.delay)} to cancel.`}
              actions={group.totalWeight > 1 && <Button onClick={() => setTask("threshold")}>Change</Button>}
            />
          </List>
          {dev && group.guardians.some(({ status }) => status === "invited") && <MailboxHint />}
          <Dialog title="How many must agree" open={task === "threshold"} onClose={close}>
            <ChangeThreshold group={group} onDone={close} />
          </Dialog>
        </>
      ) : (
        <Empty icon={groupIcons[kind]} title="None yet">
          {wording[kind].empty}
        </Empty>
      )}
      <Dialog title={wording[kind].add} open={task === "add"} onClose={close}>
        <Add group={group} onDone={close} />
      </Dialog>
      <Dialog title="Remove this guardian?" open={leaving !== undefined} onClose={() => setLeaving(undefined)}>
        {leaving && <RemoveGuardian group={group} guardian={leaving} onDone={() => setLeaving(undefined)} />}
      </Dialog>
    </Card>
  );
}

const badges = {
  accepted: <Badge tone="success">Accepted</Badge>,
  invited: <Badge tone="warning">Invited</Badge>,
  uninvited: <Badge tone="danger">Not invited</Badge>,
};

function GuardianRow({ guardian, onRemove }: { guardian: Guardian; onRemove: () => void }) {
  const invite = useInviteGuardians();
  const mailbox = guardian.kind === "email" ? guardian : undefined;
  const [result] = invite.data?.invitations ?? [];
  return (
    <Row
      icon={groupIcons[guardian.kind]}
      title={
        <>
          <GuardianName guardian={guardian} full /> {mailbox && badges[mailbox.status]}
        </>
      }
      detail={mailbox && describeMailbox(mailbox)}
      actions={
        <>
          {mailbox?.canInvite && (
            <Button busy={invite.isPending} onClick={() => invite.mutate({ ids: [mailbox.id] })}>
              {mailbox.status === "invited" ? "Remind" : "Send invitation"}
            </Button>
          )}
          <Button variant="danger" onClick={onRemove}>
            Remove
          </Button>
        </>
      }
    >
      <ErrorNotice error={invite.error} />
      {result && mailbox?.canInvite && (
        <Notice actions={<CopyButton text={result.mailto} label="Copy their link" />}>
          {result.delivery === "limited"
            ? "This address has had too many invitations. Send them the link yourself."
            : "They have been mailed, which happens at most once a day. You can also send them the link yourself."}
        </Notice>
      )}
    </Row>
  );
}

function describeMailbox({ status, refusal, canInvite }: EmailGuardian): string | undefined {
  if (refusal) return `Their last answer did not count. ${plainText(refusal)}`;
  if (status === "accepted") return undefined;
  if (status === "invited") return "Counts once they answer the invitation.";
  return canInvite
    ? "The invitation has not gone out."
    : "Only the device that added them can invite them. Use it, or remove them and add them again.";
}
