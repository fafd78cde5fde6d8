import type { Address } from "viem";
import {
  type EmailProgress,
  formatApprovalRequest,
  type GuardianGroup,
  useRecovery,
  type WalletProgress,
} from "../../../react/index.js";
import {
  Badge,
  Button,
  Card,
  CopyButton,
  Countdown,
  DateText,
  ErrorNotice,
  Field,
  formatDuration,
  List,
  Loading,
  Notice,
  plainText,
  Row,
} from "../../ui/index.js";
import { MailboxHint } from "./MailboxHint.js";
import { Approvals, GuardianName, groupIcons, groupTitles } from "./parts.js";

type Progress = EmailProgress | WalletProgress;
type AskGroupProps = { account: Address; group: GuardianGroup; progress: Progress | undefined };

const askLabels = { email: "Email my guardians", wallet: "Get a link for my guardians" };
const endings: Partial<Record<Progress["status"], string>> = {
  cancelled: "This request has ended. The account cancelled it or changed its guardians, or another took its place.",
  expired: "This request ran out of time, and its approvals no longer count.",
};

/** One group's part in a recovery, from the asking to the end of the delay. */
export function AskGroup({ account, group, progress }: AskGroupProps) {
  const { kind, threshold, totalWeight, delay } = group;
  const { ask, advance } = useRecovery({ account });
  const ending = progress && endings[progress.status];
  const advanceButton = (label: string) => (
    <Button variant="primary" busy={advance.isPending} onClick={() => advance.mutate({ kind })}>
      {label}
    </Button>
  );
  return (
    <Card title={groupTitles[kind]}>
      {(!progress || ending) && (
        <>
          {ending && <Notice tone="warning">{ending}</Notice>}
          <p>
            {threshold} of {totalWeight} must approve your new key. It takes over {formatDuration(delay)} later, so that
            the old key has time to object.
          </p>
          <ErrorNotice error={ask.error} />
          <Button variant="primary" busy={ask.isPending} onClick={() => ask.mutate({ kind })}>
            {askLabels[kind]}
          </Button>
        </>
      )}
      {progress?.status === "voting" && <Voting group={group} progress={progress} />}
      {progress?.status === "approved" && (
        <>
          <p>Enough guardians have approved. The wait of {formatDuration(delay)} has yet to begin.</p>
          {advanceButton("Start the wait")}
        </>
      )}
      {progress?.status === "waiting" && progress.readyAt !== undefined && <Waiting until={progress.readyAt} />}
      {progress?.status === "ready" && (
        <>
          <p>
            <strong>The wait is over.</strong> Your new key can take over now.
          </p>
          {kind === "email" && <Loading label="This usually finishes by itself in a moment…" />}
          {advanceButton("Finish recovery")}
        </>
      )}
      <ErrorNotice error={advance.error} />
    </Card>
  );
}

function Voting({ group, progress }: { group: GuardianGroup; progress: Progress }) {
  const answers = new Map(progress.guardians.map((answer) => [answer.id, answer]));
  return (
    <>
      <Approvals approvals={progress.approvals} threshold={progress.threshold} />
      {progress.kind === "wallet" && <ShareLink progress={progress} />}
      <List>
        {group.guardians.map((guardian) => {
          const answer = answers.get(guardian.id);
          const isUnasked = answer && "wasAsked" in answer && !answer.wasAsked;
          let standing = <Badge>Waiting</Badge>;
          let detail: string | undefined;
          if (answer?.hasApproved) standing = <Badge tone="success">Approved</Badge>;
          else if (guardian.status !== "accepted") standing = <Badge>Has not accepted</Badge>;
          else if (isUnasked && progress.kind === "email" && progress.mailto) {
            standing = <CopyButton text={progress.mailto} label="Copy their link" />;
            detail = "No mail went to them. Send them the link yourself.";
          } else if (guardian.kind === "email" && guardian.refusal) {
            detail = `Their last answer did not count. ${plainText(guardian.refusal)}`;
          }
          const title = <GuardianName guardian={guardian} />;
          return (
            <Row key={guardian.id} icon={groupIcons[group.kind]} title={title} detail={detail} actions={standing} />
          );
        })}
      </List>
      {progress.kind === "email" && <MailboxHint />}
    </>
  );
}

function ShareLink({ progress }: { progress: WalletProgress }) {
  const link = new URL(`#/approve?${formatApprovalRequest(progress.request)}`, window.location.href).href;
  return (
    <>
      <Field
        label="Link for your guardians"
        hint="Send it to each of them in any way you like. Only a guardian can approve with it."
        readOnly
        value={link}
        onFocus={({ target }) => target.select()}
      />
      <CopyButton text={link} label="Copy link" variant="primary" />
    </>
  );
}

function Waiting({ until }: { until: number }) {
  return (
    <div className="stack-tight">
      <p role="status">Your guardians have approved. Your new key can take over in</p>
      <p className="time-left">
        <Countdown until={until} />
      </p>
      <p className="muted">
        You can close this page. Come back after <DateText time={until} />, and sign in the same way.
      </p>
    </div>
  );
}
