import { randomBytes } from "node:crypto";
import { decrypt, encrypt } from "./aead.js";
import type { MasterKeys } from "./MasterKeys.js";

export type VaultErrorCode = "MASTER_KEY_MISSING" | "MASTER_KEY_FAILED" | "SEALED_VALUE_DAMAGED";

/** Its message is for the operator, and holds no secret. */
export class VaultError extends Error {
  override name = "VaultError";
  readonly code: VaultErrorCode;

  constructor(code: VaultErrorCode, message: string, cause?: unknown) {
    super(message, { cause });
    this.code = code;
  }
}

type Envelope = { keyId: string; wrappedKey: Uint8Array; box: Uint8Array };

const version = "v1";

/**
 * Envelope encryption. Each value has a data key of its own, which a master key wraps. Both layers authenticate a
 * context that names the value's place, so a value that is copied to another user's row does not open there.
 *
 * A sealed value is the text `v1.<master key's id>.<wrapped data key>.<encrypted value>`.
 */
export class Vault {
  /** Of every master key at hand. */
  readonly keyIds: readonly string[];
  /** Of the master key that seals. */
  readonly currentKeyId: string;
  readonly #masterKeys: MasterKeys;

  constructor(masterKeys: MasterKeys) {
    const [current] = masterKeys.ids;
    if (current === undefined || !masterKeys.ids.every((id) => /^[\w:/-]{1,200}$/.test(id))) {
      throw new TypeError("masterKeys.ids must name one key or more, each by 1 to 200 letters, digits and _-:/.");
    }
    this.keyIds = [...masterKeys.ids];
    this.currentKeyId = current;
    this.#masterKeys = masterKeys;
  }

  async seal(plain: string, context: string): Promise<string> {
    const dataKey = randomBytes(32);
    return this.#wrap(dataKey, encrypt(dataKey, Buffer.from(plain), context), context);
  }

  async open(sealed: string, context: string): Promise<string> {
    const envelope = parse(sealed);
    return openBox(await this.#unwrap(envelope, context), envelope.box, context).toString();
  }

  /** Moves a value to the current master key. The result is opened once, as it will replace the only copy. */
  async rewrap(sealed: string, context: string): Promise<string> {
    const envelope = parse(sealed);
    const rewrapped = await this.#wrap(await this.#unwrap(envelope, context), envelope.box, context);
    await this.open(rewrapped, context);
    return rewrapped;
  }

  async #wrap(dataKey: Uint8Array, box: Uint8Array, context: string): Promise<string> {
    const keyId = this.currentKeyId;
    const wrappedKey = await this.#masterKeys.wrap(keyId, dataKey, context).catch((cause) => {
      throw new VaultError("MASTER_KEY_FAILED", `Master key ${keyId} did not wrap a data key.`, cause);
    });
    return [version, keyId, ...[wrappedKey, box].map((bytes) => Buffer.from(bytes).toString("base64url"))].join(".");
  }

  async #unwrap({ keyId, wrappedKey }: Envelope, context: string): Promise<Uint8Array> {
    if (!this.keyIds.includes(keyId)) throw missingKeys([keyId]);
    return this.#masterKeys.unwrap(keyId, wrappedKey, context).catch((cause) => {
      const reasons = "Its service is away or refused, or the stored value was altered.";
      throw new VaultError("MASTER_KEY_FAILED", `Master key ${keyId} did not unwrap a data key. ${reasons}`, cause);
    });
  }
}

export function missingKeys(keyIds: string[]): VaultError {
  return new VaultError(
    "MASTER_KEY_MISSING",
    `The database holds secrets under master key ${keyIds.join(" and ")}, which this server was not given. ` +
      "Put it back in MORTISE_MASTER_KEYS, and keep it there until `mortise rotate-master-key` has finished.",
  );
}

function parse(sealed: string): Envelope {
  const [given, keyId, wrappedKey, box, ...rest] = sealed.split(".");
  if (given !== version || !keyId || !wrappedKey || !box || rest.length > 0) throw damaged();
  return { keyId, wrappedKey: Buffer.from(wrappedKey, "base64url"), box: Buffer.from(box, "base64url") };
}

function openBox(dataKey: Uint8Array, box: Uint8Array, context: string): Buffer {
  try {
    return decrypt(dataKey, box, context);
  } catch {
    throw damaged();
  }
}

function damaged(): VaultError {
  return new VaultError("SEALED_VALUE_DAMAGED", "A stored secret was altered, or belongs to another row.");
}
