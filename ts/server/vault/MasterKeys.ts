/**
 * The keys that protect every other key. The server only asks for 32-byte data keys to be wrapped and unwrapped, so
 * a key management service can stand here, and the master keys need never enter the process.
 */
export interface MasterKeys {
  /**
   * The keys that can unwrap, by names of up to 200 letters, digits and `_-:/`. The first also wraps. A name is stored
   * with all that its key wrapped, so it must always mean the same key.
   */
  readonly ids: readonly string[];
  /** `context` says what the data key is for. It is no secret, and must be authenticated with the data key. */
  wrap(keyId: string, dataKey: Uint8Array, context: string): Promise<Uint8Array>;
  /** Must reject unless `keyId` and `context` are those of the wrapping. */
  unwrap(keyId: string, wrapped: Uint8Array, context: string): Promise<Uint8Array>;
}
