import { count } from "drizzle-orm";
import { Counter, Gauge, type Registry } from "prom-client";
import type { Database } from "../database/Database.js";
import { keeperJobs } from "./tables.js";

export function createMetrics(registry: Registry) {
  const labels = { labelNames: ["chain", "kind", "status"] as const, registers: [registry] };
  const looks = new Counter({ name: "mortise_keeper_looks_total", help: "Looks at jobs, by outcome.", ...labels });
  const jobs = new Gauge({ name: "mortise_keeper_jobs", help: "The keeper's jobs.", ...labels });

  async function measure(db: Database): Promise<void> {
    const { chainId, kind, status } = keeperJobs;
    const rows = await db
      .select({ chain: chainId, kind, status, total: count() })
      .from(keeperJobs)
      .groupBy(chainId, kind, status);
    jobs.reset();
    for (const { total, ...group } of rows) jobs.set(group, total);
  }
  return { looks, measure };
}
