// Usage: node scripts/withPostgres.mjs COMMAND [ARGUMENT...]
// Runs the command with MORTISE_TEST_DATABASE_URL naming a PostgreSQL server that lasts as long as it does.
import { startPostgres } from "./lib/postgres.mjs";
import { run } from "./lib/run.mjs";
import { exitWithError } from "./lib/setUp.mjs";

// A signal would end this process without the exit handler that removes the server.
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => process.exit(1));

const postgres = await startPostgres({ durable: false }).catch(exitWithError);
process.env.MORTISE_TEST_DATABASE_URL = postgres.url;
process.exitCode = await run(process.argv.slice(2));
await postgres.stop();
