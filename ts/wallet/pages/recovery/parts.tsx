import { formatRecoveryOwner, type Guardian, type GuardianKind, type PendingRecovery } from "../../../react/index.js";
import { AddressText, plainText, Select } from "../../ui/index.js";
import "./recovery.css";

export const groupTitles: Record<GuardianKind, string> = { email: "Email guardians", wallet: "Wallet guardians" };
export const groupIcons = { email: "mail", wallet: "people" } as const;

export function GuardianName({ guardian, full }: { guardian: Guardian; full?: boolean }) {
  if (guardian.kind === "wallet") return <AddressText address={guardian.id} full={full} />;
  return guardian.email ? plainText(guardian.email) : `Email guardian ${guardian.id.slice(2, 8)}`;
}

/** Always whole: anyone can make a key that matches another in a few characters. */
export function KeyText({ owner }: { owner: PendingRecovery["newOwner"] }) {
  return <span className="mono key-text">{formatRecoveryOwner(owner)}</span>;
}

const longestMeter = 32;

export function Approvals({ approvals, threshold }: { approvals: number; threshold: number }) {
  const places = threshold <= longestMeter ? countTo(threshold) : [];
  return (
    <div className="stack-tight">
      <p role="status">
        <strong>
          {approvals} of {threshold}
        </strong>{" "}
        {threshold === 1 ? "approval" : "approvals"}
      </p>
      <div className="approval-meter" aria-hidden>
        {places.map((place) => (
          <span key={place} className={place <= approvals ? "is-given" : undefined} />
        ))}
      </div>
    </div>
  );
}

type ThresholdSelectProps = { total: number; value: number; onChange: (threshold: number) => void };

export function ThresholdSelect({ total, value, onChange }: ThresholdSelectProps) {
  // Another app may have given the guardians weights, which can add up to billions.
  const choices = new Set([...countTo(Math.min(total, 100)), value]);
  return (
    <Select
      label="How many must agree"
      hint={describeThreshold(value, total)}
      value={value}
      onChange={({ target }) => onChange(Number(target.value))}
    >
      {[...choices].map((count) => (
        <option key={count} value={count}>
          {count} of {total}
        </option>
      ))}
    </Select>
  );
}

function describeThreshold(threshold: number, total: number): string {
  if (threshold === 1) return "One guardian alone could take your account, unless you cancel in time.";
  if (threshold === total) return "You will need every one of them. If one is out of reach, this group cannot help.";
  return `You can still recover if ${total - threshold} of them cannot be reached.`;
}

function countTo(last: number): number[] {
  return Array.from({ length: last }, (_, index) => index + 1);
}
