import { createCipheriv, createDecipheriv, randomBytes } from "node:crypto";

const [nonceLength, authTagLength] = [12, 16];

/** AES-256-GCM under a random nonce: the nonce, the ciphertext, then the tag, which also covers `context`. */
export function encrypt(key: Uint8Array, plain: Uint8Array, context: string): Buffer {
  const nonce = randomBytes(nonceLength);
  const cipher = createCipheriv("aes-256-gcm", key, nonce, { authTagLength }).setAAD(Buffer.from(context));
  return Buffer.concat([nonce, cipher.update(plain), cipher.final(), cipher.getAuthTag()]);
}

/** Throws unless the key, the context and every byte are those of the encryption. */
export function decrypt(key: Uint8Array, box: Uint8Array, context: string): Buffer {
  const decipher = createDecipheriv("aes-256-gcm", key, box.subarray(0, nonceLength), { authTagLength });
  decipher.setAAD(Buffer.from(context)).setAuthTag(box.subarray(-authTagLength));
  return Buffer.concat([decipher.update(box.subarray(nonceLength, -authTagLength)), decipher.final()]);
}
