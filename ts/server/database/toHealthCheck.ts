import type { Connection } from "./Database.js";

const timeoutMs = 2000;

/** Whether the database answers. `/health` has no rate limit, so all who ask at once share one query. */
export function toHealthCheck(connection: Connection): () => Promise<boolean> {
  let underWay: Promise<boolean> | undefined;
  return () => {
    underWay ??= new Promise((resolve) => {
      const timer = setTimeout(resolve, timeoutMs, false);
      connection
        .executeSql("select 1")
        .then(
          () => resolve(true),
          () => resolve(false),
        )
        .finally(() => {
          clearTimeout(timer);
          underWay = undefined;
        });
    });
    return underWay;
  };
}
