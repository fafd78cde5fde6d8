import { createHmac, randomBytes } from "node:crypto";
import { eq } from "drizzle-orm";
import type { Database } from "../database/Database.js";
import type { Vault } from "../vault/Vault.js";
import { once } from "./once.js";
import { loginSecrets } from "./tables.js";

const name = "root";
const vaultContext = `login-secret:${name}`;

type Purpose = "cookies" | "mail" | "code" | "link" | "counter";

/**
 * The random secret that replicas share, from which each purpose gets its own key. It is stored under the master key,
 * not derived from it, since a KMS never shows that key and a rotation must sign nobody out.
 */
export class LoginSecret {
  readonly #root: () => Promise<string>;

  constructor(db: Database, vault: Vault) {
    const read = async () => (await db.select().from(loginSecrets).where(eq(loginSecrets.name, name)))[0];
    this.#root = once(async () => {
      if (!(await read())) {
        const sealed = await vault.seal(randomBytes(32).toString("hex"), vaultContext);
        await db.insert(loginSecrets).values({ name, sealed }).onConflictDoNothing();
      }
      // Of two replicas that start together, both use the secret that was stored first.
      return vault.open((await read())?.sealed as string, vaultContext);
    });
  }

  async keyFor(purpose: Purpose): Promise<string> {
    return createHmac("sha256", await this.#root())
      .update(purpose)
      .digest("hex");
  }

  /** Keyed, because a plain hash of six digits gives them away to whoever reads the database. */
  async hash(purpose: Purpose, text: string): Promise<string> {
    return createHmac("sha256", await this.keyFor(purpose))
      .update(text)
      .digest("hex");
  }
}
