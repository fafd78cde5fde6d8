/** Unix seconds as an ISO date. A contract can report a time that no `Date` holds. */
export function formatTime(seconds: unknown): string {
  return new Date(Math.round(Number(seconds) * 1000)).toJSON()?.replace(".000", "") ?? `Unix time ${seconds}`;
}
