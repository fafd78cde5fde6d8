export const periods = ["day", "week", "month"] as const;

export type Period = (typeof periods)[number];

/** The first day of the calendar period that holds `time`, in UTC, as `2027-01-31`. A week starts on Monday. */
export function startOf(period: Period, time: Date): string {
  const start = new Date(time);
  if (period === "week") start.setUTCDate(start.getUTCDate() - ((start.getUTCDay() + 6) % 7));
  if (period === "month") start.setUTCDate(1);
  return start.toISOString().slice(0, 10);
}
