import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { migrationsFolder } from "../../../ts/server/database/migrationsFolder.cjs";

/** With each one's date, by which alone a database knows whether it has had that migration. */
export function listMigrations(): string[] {
  const read = (file: string) => readFileSync(`${migrationsFolder}/${file}`, "utf8");
  const { entries }: { entries: { tag: string; when: number }[] } = JSON.parse(read("meta/_journal.json"));
  return entries.map(({ tag, when }, index) => {
    if (when <= (entries[index - 1]?.when ?? 0)) {
      throw new Error(`${tag} is dated before the migration that it follows, so existing databases would skip it.`);
    }
    const hash = createHash("sha256").update(read(`${tag}.sql`));
    return `${tag}: dated ${when}, SHA-256 ${hash.digest("hex")}`;
  });
}
