import { formatDuration, Select } from "../../ui/index.js";

export const hour = 3_600;
export const day = 24 * hour;

type SecondsSelectProps = {
  label: string;
  hint?: string;
  /** Each choice's words, and its length in seconds. Zero stands for none. */
  choices: Record<string, number>;
  value: number;
  onChange: (seconds: number) => void;
};

export function SecondsSelect({ choices, onChange, ...select }: SecondsSelectProps) {
  return (
    <Select {...select} onChange={({ target }) => onChange(Number(target.value))}>
      {Object.entries(choices).map(([words, seconds]) => (
        <option key={seconds} value={seconds}>
          {words}
        </option>
      ))}
    </Select>
  );
}

export const repeats = { "Every day": day, "Every week": 7 * day, "Every 30 days": 30 * day };

/** "every day" or "every 30 days". */
export function formatPeriod(seconds: number): string {
  if (seconds === 7 * day) return "every week";
  return `every ${formatDuration(seconds).replace(/^1 (?=\w+$)/, "")}`;
}
