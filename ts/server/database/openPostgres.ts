import { drizzle } from "drizzle-orm/node-postgres";
import { migrate as runMigrations } from "drizzle-orm/node-postgres/migrator";
import pg from "pg";
import type { Logger } from "pino";
import { type Connection, DatabaseError } from "./Database.js";
import { migrate } from "./migrate.js";

const poolOptions = {
  application_name: "mortise",
  max: 10,
  connectionTimeoutMillis: 10_000,
  statement_timeout: 30_000,
  query_timeout: 35_000,
  // A replica that hangs must not hold its locks for ever.
  idle_in_transaction_session_timeout: 30_000,
};

/** Connects to a PostgreSQL server, which other replicas may be opening at the same moment. */
export async function openPostgres(url: string, logger: Logger): Promise<Connection> {
  await alone(url, (client) => migrate(drizzle({ client }), runMigrations).catch(explainRefusal));
  const pool = new pg.Pool({ connectionString: url, ...poolOptions });
  // Without these listeners, a connection that the server drops would end the process.
  pool.on("error", (err) => logger.warn({ err }, "database connection lost"));
  pool.on("connect", (client) => client.on("error", () => {}));
  return {
    db: drizzle({ client: pool, casing: "snake_case" }),
    executeSql: (text, values) => pool.query(text, values),
    alone: (work) => alone(url, work),
    close: () => pool.end(),
  };
}

/** Since PostgreSQL 15, a user that does not own the database may not create tables in it. */
function explainRefusal(error: Error): never {
  if (!(error.cause instanceof pg.DatabaseError)) throw error;
  const problem = `Cannot set up the tables in the database that DATABASE_URL names (${error.cause.code}).`;
  throw new DatabaseError(`${problem} Give Mortise a writable database of its own, which its user owns.`);
}

async function alone(url: string, work: (client: pg.Client) => Promise<void>): Promise<void> {
  const client = new pg.Client({ connectionString: url, connectionTimeoutMillis: poolOptions.connectionTimeoutMillis });
  client.on("error", () => {});
  await client.connect().catch(({ code = "no answer" }: NodeJS.ErrnoException) => {
    throw new DatabaseError(`Cannot connect to the database that DATABASE_URL names (${code}).`);
  });
  try {
    // The lock ends with the connection.
    await client.query("select pg_advisory_lock(hashtext('mortise migrations'))");
    await work(client);
  } finally {
    await client.end();
  }
}
