import { hexToBytes, size } from "viem";
import { z } from "zod";
import type { Assertion } from "../../../sdk/passkeys/assertion.js";
import { toStoredPasskey } from "../../../sdk/passkeys/passkey.js";
import { bytes } from "../../api/fields.js";

/** It stays in its wire form, since a permit's `modifiedRequest` repeats it. */
export const passkey = z.strictObject({
  publicKey: bytes.refine((publicKey) => {
    try {
      return Boolean(toStoredPasskey({ publicKey }, "passkey"));
    } catch {
      return false;
    }
  }, "must be a point on P-256, as x ‖ y"),
  requiresUserVerification: z.boolean().optional(),
  optional: z.boolean().optional(),
});

/** Several times what browsers send. It bounds what is hashed, stored and paid for. */
const signedBytes = bytes.refine((data) => data.length <= 2 + 2 * 2048, "must be at most 2048 bytes");

export const webauthnSignature = z
  .object({
    type: z.literal("webauthn-p256"),
    data: z.object({
      signature: bytes.refine((signature) => size(signature) === 64, "must be 64 bytes, r ‖ s"),
      authenticatorData: signedBytes,
      clientDataJSON: signedBytes,
    }),
  })
  .transform(
    ({ data: { clientDataJSON, ...others } }): Assertion => ({ ...others, clientData: hexToBytes(clientDataJSON) }),
  );
