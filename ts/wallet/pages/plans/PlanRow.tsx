import { useState } from "react";
import {
  type DcaPlan,
  useCancelDcaPlan,
  useChainTime,
  useDcaRuns,
  usePauseDcaPlan,
  useResumeDcaPlan,
} from "../../../react/index.js";
import {
  AddressText,
  Badge,
  Button,
  Countdown,
  DateText,
  ErrorNotice,
  plainText,
  QueryView,
  Row,
} from "../../ui/index.js";
import { TokenAmount, useFindAsset } from "../automation/assets.js";
import { ConfirmButton } from "../automation/ConfirmButton.js";
import { KeeperNote } from "../automation/KeeperNote.js";
import { formatPeriod } from "../automation/periods.js";

const badges = {
  active: <Badge tone="success">Active</Badge>,
  paused: <Badge tone="warning">Paused</Badge>,
  finished: <Badge>Finished</Badge>,
  cancelled: <Badge>Cancelled</Badge>,
};

export function PlanRow({ plan }: { plan: DcaPlan }) {
  const { status, swaps, maxSwaps, dueAt } = plan;
  const now = useChainTime();
  const bought = useFindAsset()(plan.tokenOut);
  const [pause, resume, cancel] = [usePauseDcaPlan(), useResumeDcaPlan(), useCancelDcaPlan()];
  const [showsRuns, setShowsRuns] = useState(false);
  const toggle = status === "active" ? pause : resume;
  const isDue = dueAt !== undefined && now !== undefined && dueAt <= now;
  const actions = (
    <>
      <Button busy={toggle.isPending} onClick={() => toggle.mutate(plan)}>
        {status === "active" ? "Pause" : "Resume"}
      </Button>
      <ConfirmButton
        label="Cancel"
        title="Cancel this plan?"
        confirmLabel="Cancel the plan"
        mutation={cancel}
        variables={plan}
      >
        <p>It makes no more purchases, and cannot be started again. You keep what it has bought.</p>
      </ConfirmButton>
    </>
  );
  return (
    <Row
      icon="repeat"
      title={
        <>
          {bought ? plainText(bought.symbol) : <AddressText address={plan.tokenOut} />} for{" "}
          <TokenAmount token={plan.tokenIn} value={plan.amountIn} /> {formatPeriod(plan.period)} {badges[status]}
        </>
      }
      detail={
        <>
          {maxSwaps ? `${swaps} of ${maxSwaps}` : swaps} {(maxSwaps ?? swaps) === 1 ? "purchase" : "purchases"} made
          {dueAt !== undefined && (isDue ? " · the next is due now" : " · next in ")}
          {dueAt !== undefined && !isDue && <Countdown until={dueAt} />}
        </>
      }
      actions={(status === "active" || status === "paused") && actions}
    >
      <div className="row-extra">
        {isDue && <KeeperNote kind="dca" account={plan.account} id={plan.id} />}
        <ErrorNotice error={toggle.error} />
        {swaps > 0 && (
          <details onToggle={({ currentTarget }) => setShowsRuns(currentTarget.open)}>
            <summary>Latest purchases</summary>
            <div className="disclosed">{showsRuns && <Runs plan={plan} />}</div>
          </details>
        )}
      </div>
    </Row>
  );
}

function Runs({ plan }: { plan: DcaPlan }) {
  return (
    <QueryView query={useDcaRuns(plan)}>
      {(runs) => (
        <ul className="sentences">
          {runs.map(({ time, amountOut, tip }) => (
            <li key={time}>
              <DateText time={time} />: bought <TokenAmount token={plan.tokenOut} value={amountOut} maxDecimals={6} />,
              with a service fee of <TokenAmount token={plan.tokenIn} value={tip} />
            </li>
          ))}
        </ul>
      )}
    </QueryView>
  );
}
