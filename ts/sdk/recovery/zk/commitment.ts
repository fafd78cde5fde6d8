import { poseidon11 } from "poseidon-lite/poseidon11";
import { bytesToBigInt, type Hash, type Hex, stringToBytes } from "viem";
import { InvalidArgumentError } from "../../errors/base.js";
import { isBytes } from "../../hex.js";
import { packBytes, scalarField, toWord } from "./field.js";

export type GetZkGuardianCommitmentParameters = {
  /** Exactly as the guardian's From header spells it: the circuit does not fold letter case. */
  email: string;
  /** From `generateZkInvitationCode`. Whoever has it can test guesses at the address. */
  code: Hex;
};

const maxAddressBytes = 256;
const addressSignals = 9;

/** A random code that fits the circuit's field, as most 32-byte values do not. Use a new one for each enrolment. */
export function generateZkInvitationCode(): Hex {
  // Twice the field's width leaves no measurable bias.
  const random = bytesToBigInt(crypto.getRandomValues(new Uint8Array(64)));
  return toWord((random % (scalarField - 1n)) + 1n);
}

/** What an account enrols in place of the guardian's address. The circuit calls it the account salt. */
export function getZkGuardianCommitment({ email, code }: GetZkGuardianCommitmentParameters): Hash {
  // Both are private, so no error repeats them.
  if (typeof email !== "string" || !/^[\w!#$%&'*+/=?^`{|}~.-]+@[a-z\d.-]+$/i.test(email)) {
    throw new InvalidArgumentError("email", "must be a bare ASCII address, with no display name.");
  }
  if (email.length > maxAddressBytes) {
    throw new InvalidArgumentError("email", `must be at most ${maxAddressBytes} bytes long, but is ${email.length}.`);
  }
  if (!isBytes(code, 32) || BigInt(code) === 0n || BigInt(code) >= scalarField) {
    throw new InvalidArgumentError(
      "code",
      "must be 32 bytes, above zero and below BN254's scalar field. `generateZkInvitationCode` makes one.",
    );
  }
  return toWord(poseidon11([...packBytes(stringToBytes(email), addressSignals), BigInt(code), 0n]));
}
