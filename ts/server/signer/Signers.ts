import { eq } from "drizzle-orm";
import { type Address, getAddress, type Hex, isAddressEqual } from "viem";
import { generatePrivateKey, privateKeyToAddress, sign } from "viem/accounts";
import type { Database } from "../database/Database.js";
import { type Vault, VaultError } from "../vault/Vault.js";
import { signerContext, signerKeys } from "./tables.js";

/** One secp256k1 key for each user, made on first use and opened anew for each request. It asks nobody's leave. */
export class Signers {
  readonly #db: Database;
  readonly #vault: Vault;

  constructor(db: Database, vault: Vault) {
    this.#db = db;
    this.#vault = vault;
  }

  async addressOf(userId: string): Promise<Address> {
    return getAddress((await this.#rowOf(userId)).address);
  }

  async sign(userId: string, hash: Hex): Promise<Hex> {
    return sign({ hash, privateKey: await this.privateKeyOf(userId), to: "hex" });
  }

  async privateKeyOf(userId: string): Promise<Hex> {
    const { sealedKey, address } = await this.#rowOf(userId);
    const privateKey = (await this.#vault.open(sealedKey, signerContext(userId))) as Hex;
    if (isAddressEqual(privateKeyToAddress(privateKey), address)) return privateKey;
    throw new VaultError("SEALED_VALUE_DAMAGED", "A signer's stored address is not that of its key.");
  }

  async #rowOf(userId: string): Promise<typeof signerKeys.$inferSelect> {
    const [row] = await this.#db.select().from(signerKeys).where(eq(signerKeys.userId, userId));
    if (row) return row;

    const privateKey = generatePrivateKey();
    const sealedKey = await this.#vault.seal(privateKey, signerContext(userId));
    // A KMS may allow wrapping alone. Nobody must be given an address whose key cannot be read back.
    await this.#vault.open(sealedKey, signerContext(userId));
    // Of two replicas that get here at once, both use the key that was stored first.
    await this.#db
      .insert(signerKeys)
      .values({ userId, address: privateKeyToAddress(privateKey), sealedKey })
      .onConflictDoNothing();
    return this.#rowOf(userId);
  }
}
