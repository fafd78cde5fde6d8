import { sql } from "drizzle-orm";

export const minute = 60;
export const day = 86_400;

/** By the database's clock, which all replicas share. */
export const inSeconds = (seconds: number) => sql`now() + make_interval(secs => ${seconds})`;

/** Seconds to wait after this many failures in a row. */
export const backOff = (failures: number) => Math.min(5 * 2 ** failures, 10 * minute);
