const units = [
  ["day", 86_400],
  ["hour", 3_600],
  ["minute", 60],
  ["second", 1],
] as const;

/** The largest unit and the one below it: "2 days 3 hours". */
export function formatDuration(seconds: number | bigint): string {
  const total = Math.max(0, Math.floor(Number(seconds)));
  const largest = units.findIndex(([, length]) => total >= length);
  if (largest === -1) return "0 seconds";
  let rest = total;
  const parts: string[] = [];
  for (const [name, length] of units.slice(largest, largest + 2)) {
    const count = Math.floor(rest / length);
    rest %= length;
    if (count > 0) parts.push(`${count} ${name}${count === 1 ? "" : "s"}`);
  }
  return parts.join(" ");
}
