import { useAccount, useChainTime } from "../../react/index.js";
import { Button, Choice, DateText, ErrorNotice, Notice } from "../ui/index.js";
import { Faucet } from "./Faucet.js";
import { requestDev } from "./requestDev.js";
import { useDevAction } from "./useDevAction.js";

const leaps = { "1 hour": 3_600, "1 day": 86_400, "1 week": 604_800 };

type PauseProps = { isPaused: boolean; onPaused: (isPaused: boolean) => void };

export function DevTools(pause: PauseProps) {
  const { address } = useAccount();
  return (
    <>
      <section className="stack-tight">
        <h3>Faucet</h3>
        {address ? <Faucet address={address} /> : <p className="small muted">Sign in to get test money.</p>}
      </section>
      <Clock />
      <Pause {...pause} />
    </>
  );
}

function Clock() {
  const now = useChainTime();
  const { run, running, done, error } = useDevAction();
  return (
    <section className="stack-tight">
      <h3>Advance time</h3>
      <p className="small muted">
        Skip a waiting period. The network’s clock says {now === undefined ? "…" : <DateText time={now} />}.
      </p>
      <div className="actions">
        {Object.entries(leaps).map(([name, seconds]) => (
          <Button key={name} busy={running === name} onClick={() => run(name, () => requestDev("time", { seconds }))}>
            + {name}
          </Button>
        ))}
      </div>
      {done && <Notice tone="success">The clock moved ahead by {done}.</Notice>}
      <ErrorNotice error={error} />
    </section>
  );
}

function Pause({ isPaused, onPaused }: PauseProps) {
  const { run, error } = useDevAction();
  const set = (paused: boolean) => requestDev("bundling", { paused }).then(() => onPaused(paused));
  return (
    <section>
      <h3>Bundling</h3>
      <Choice
        label="Pause bundling"
        hint="Payments stay pending, so that you can speed one up or cancel it."
        checked={isPaused}
        onChange={() => run("pause", () => set(!isPaused))}
      />
      <ErrorNotice error={error} />
    </section>
  );
}
