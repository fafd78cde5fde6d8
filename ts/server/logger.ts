import { type DestinationStream, destination, type Logger, pino } from "pino";
import type { Settings } from "./settings/parseSettings.js";

/** A write for each line would cost a busy server dearly. Past `maxLength`, a slow reader loses lines. */
const buffering = { sync: false, minLength: 8192, periodicFlush: 100, maxLength: 16 * 2 ** 20 };

/** Writes JSON lines, to stdout by default. Log an error under the key `err`. */
export function createLogger(level: Settings["logLevel"], stream: DestinationStream = destination(buffering)): Logger {
  return pino(
    {
      level,
      base: null,
      formatters: { level: (label) => ({ level: label }) },
      serializers: { err: describeError },
    },
    stream,
  );
}

/** An error's kind and place. Its message stays out: clients of nodes and databases quote URLs and keys there. */
function describeError(error: unknown) {
  if (!(error instanceof Error)) return { type: typeof error };
  const frames = (error.stack ?? "").replace(error.message, "").match(/(?<=^ {4}at ).*/gm);
  return { type: error.name, code: (error as NodeJS.ErrnoException).code, frames };
}
