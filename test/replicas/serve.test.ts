import pg from "pg";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { toCaller } from "../server/backend.js";
import { postgresUrl } from "../server/databases.js";
import { type Cluster, startCluster } from "./replicas.js";

describe.skipIf(!postgresUrl)("two servers that start at once on an empty database", () => {
  let cluster: Cluster;
  beforeAll(async () => {
    cluster = await startCluster();
  });
  afterAll(() => cluster?.stop());

  test("a key made on one works on the other, until either revokes it", async () => {
    const [first, second] = cluster.replicas;
    const { json: key } = await first.admin("POST", "/keys", { name: "shared" });
    const app = toCaller(second.url, key.secret);
    await expect(app.rpc("no_suchMethod")).rejects.toMatchObject({ code: -32601 });
    await first.admin("DELETE", `/keys/${key.id}`);
    await expect(app.rpc("no_suchMethod")).rejects.toMatchObject({ code: 4100 });
  });

  test("both are unhealthy while the database is away, recover, and stop cleanly", async () => {
    const health = () => Promise.all(cluster.replicas.map(async ({ url }) => (await fetch(`${url}/health`)).status));
    const name = new URL(cluster.databaseUrl).pathname.slice(1);
    const operator = new pg.Client(postgresUrl);
    await operator.connect();
    await operator.query(`alter database ${name} allow_connections false`);
    await operator.query("select pg_terminate_backend(pid) from pg_stat_activity where datname = $1", [name]);
    await expect.poll(health, { timeout: 30_000 }).toEqual([503, 503]);
    await operator.query(`alter database ${name} allow_connections true`).finally(() => operator.end());
    await expect.poll(health, { timeout: 30_000 }).toEqual([200, 200]);

    expect(await Promise.all(cluster.replicas.map((replica) => replica.stop()))).toEqual([0, 0]);
    for (const { log } of cluster.replicas) {
      expect(JSON.parse(log.at(-1)).msg).toBe("stopped");
      expect(log.join()).not.toContain(name);
    }
  });
});
