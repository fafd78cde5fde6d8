import { hkdfSync } from "node:crypto";
import { decrypt, encrypt } from "./aead.js";
import type { MasterKeys } from "./MasterKeys.js";

/** Master keys in this process's memory. Each is named by a fingerprint, so a name cannot come to mean another key. */
export function toLocalMasterKeys(secrets: readonly Uint8Array[]): MasterKeys {
  const keys = new Map(
    secrets.map((secret) => [derive(secret, "name", 8).toString("hex"), derive(secret, "wrap", 32)]),
  );

  function keyOf(id: string): Buffer {
    const key = keys.get(id);
    if (!key) throw new RangeError(`There is no master key ${id}.`);
    return key;
  }

  return {
    ids: [...keys.keys()],
    wrap: async (id, dataKey, context) => encrypt(keyOf(id), dataKey, context),
    unwrap: async (id, wrapped, context) => decrypt(keyOf(id), wrapped, context),
  };
}

function derive(secret: Uint8Array, purpose: string, length: number): Buffer {
  return Buffer.from(hkdfSync("sha256", secret, "", `mortise master key: ${purpose}`, length));
}
