import { Secret, TOTP } from "otpauth";

/** RFC 6238's defaults, which every authenticator app knows. */
const parameters = { algorithm: "SHA1", digits: 6, period: 30 };

/** 160 random bits, in base 32. */
export function createSeed(): string {
  return new Secret({ size: 20 }).base32;
}

export function toTotpUrl(seed: string, issuer: string, email: string): string {
  // Apps split the label at its first colon.
  return new TOTP({ ...parameters, issuer: issuer.replaceAll(":", " "), label: email, secret: seed }).toString();
}

/** The step whose code this is, among the step of `timestamp` and its two neighbours. */
export function findStep(seed: string, token: string, timestamp: number): number | undefined {
  const drift = TOTP.validate({ ...parameters, secret: Secret.fromBase32(seed), token, timestamp, window: 1 });
  return drift === null ? undefined : TOTP.counter({ period: parameters.period, timestamp }) + drift;
}
