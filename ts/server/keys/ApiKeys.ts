import { createHash, randomBytes } from "node:crypto";
import { and, eq, isNull, sql } from "drizzle-orm";
import type { Database } from "../database/Database.js";
import { apiKeys } from "./tables.js";

export interface ApiKey {
  id: string;
  name: string;
}

const shown = { id: apiKeys.id, name: apiKeys.name, createdAt: apiKeys.createdAt, revokedAt: apiKeys.revokedAt };

export function hashKey(secret: string): string {
  return createHash("sha256").update(secret).digest("hex");
}

/** Apps' keys. Only their hashes are stored, and nothing is cached, so a revocation holds at once on every replica. */
export class ApiKeys {
  readonly #db: Database;

  constructor(db: Database) {
    this.#db = db;
  }

  /** The secret is returned this once. */
  async create(name: string): Promise<ApiKey & { secret: string }> {
    const [id, secret] = [crypto.randomUUID(), `mortise_${randomBytes(32).toString("base64url")}`];
    await this.#db.insert(apiKeys).values({ id, name, hash: hashKey(secret) });
    return { id, name, secret };
  }

  async find(secret: string | undefined): Promise<ApiKey | undefined> {
    if (!secret) return undefined;
    const [key] = await this.#db
      .select({ id: apiKeys.id, name: apiKeys.name })
      .from(apiKeys)
      .where(and(eq(apiKeys.hash, hashKey(secret)), isNull(apiKeys.revokedAt)));
    return key;
  }

  list() {
    return this.#db.select(shown).from(apiKeys).orderBy(apiKeys.createdAt, apiKeys.id);
  }

  /** Revoking again keeps the first date. */
  async revoke(id: string) {
    const [key] = await this.#db
      .update(apiKeys)
      .set({ revokedAt: sql`coalesce(${apiKeys.revokedAt}, now())` })
      .where(eq(apiKeys.id, id))
      .returning(shown);
    return key;
  }
}
