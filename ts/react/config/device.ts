import { type Address, isAddress } from "viem";
import { getPasskeyCreation } from "../../sdk/passkeys/creation.js";
import { toStoredPasskey } from "../../sdk/passkeys/passkey.js";
import type { PasskeyCredential } from "./state.js";
import { type Store, toList } from "./store.js";

/** Who is signed in by passkey. None of it is secret: only the authenticator can sign. */
export type PasskeySession = { credential: PasskeyCredential; account: Address; label?: string | undefined };

export type KnownAccount = { address: Address; label: string };

export const deviceKeys = { login: "login", session: "passkey", passkeys: "passkeys", accounts: "accounts" };

const maxRemembered = 20;

export function isStoredAddress(value: unknown): value is Address {
  return typeof value === "string" && isAddress(value);
}

function isSession({ credential, account }: Partial<PasskeySession>): boolean {
  try {
    toStoredPasskey(credential as PasskeyCredential, "credential");
    return typeof credential?.id === "string" && isStoredAddress(account);
  } catch {
    return false;
  }
}

export function getOwnAddress(credential: PasskeyCredential): Address {
  return getPasskeyCreation(toStoredPasskey(credential, "credential")).address;
}

export function readPasskeySession(store: Store): PasskeySession | undefined {
  return toList<PasskeySession>([store.get(deviceKeys.session)], isSession)[0];
}

/** Passkeys that have signed in here. Knowing a public key spares a second prompt. */
export function readKnownPasskeys(store: Store): PasskeySession[] {
  return toList<PasskeySession>(store.get(deviceKeys.passkeys), isSession);
}

export function writePasskeySession(store: Store, session: PasskeySession): void {
  const others = readKnownPasskeys(store).filter(({ credential }) => credential.id !== session.credential.id);
  store.set(deviceKeys.passkeys, [session, ...others].slice(0, maxRemembered));
  store.set(deviceKeys.session, session);
}

export function toKnownAccounts(stored: unknown): KnownAccount[] {
  return toList<KnownAccount>(stored, ({ address, label }) => isStoredAddress(address) && typeof label === "string");
}

/** Someone who has lost their key must still name the account to recover. */
export function rememberAccount(store: Store, account: KnownAccount): void {
  const others = toKnownAccounts(store.get(deviceKeys.accounts)).filter(({ address }) => address !== account.address);
  store.set(deviceKeys.accounts, [account, ...others].slice(0, maxRemembered));
}
