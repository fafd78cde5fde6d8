import { type Address, getAddress } from "viem";
import { assertNonZeroAddress } from "../../sdk/errors/assertions.js";
import { createPasskey, signInWithPasskey } from "../../sdk/passkeys/signIn.js";
import type { MortiseConfig } from "../config/createConfig.js";
import { getOwnAddress, type PasskeySession, readKnownPasskeys, writePasskeySession } from "../config/device.js";

export type PasskeyAuthParams = {
  type: "passkey";
  /** Makes a new passkey, instead of asking for one that exists. */
  createNew?: boolean | undefined;
  /** How the authenticator lists a new passkey. */
  username?: string | undefined;
  /** The account to open. A new passkey remembers it, which suits one that a recovery is to make the owner. */
  account?: Address | undefined;
};

export const defaultUsername = "Wallet";

export async function authenticateByPasskey(config: MortiseConfig, parameters: PasskeyAuthParams): Promise<void> {
  const { createNew, username, account } = parameters;
  if (account !== undefined) assertNonZeroAddress("account", account);
  const { publicClient, rpId, store } = config;
  if (createNew) {
    const credential = await createPasskey({ name: username ?? defaultUsername, account, rpId });
    return openPasskeySession(config, { credential, account: account ?? getOwnAddress(credential), label: username });
  }
  const known = readKnownPasskeys(store);
  const found = await signInWithPasskey(publicClient, { rpId, known: known.map(({ credential }) => credential) });
  const last = known.find(({ credential }) => credential.id === found.credential.id);
  const chosen = account ?? last?.account ?? found.account;
  return openPasskeySession(config, { credential: found.credential, account: chosen, label: last?.label });
}

/** Signs the passkey in, in place of whoever was. */
export async function openPasskeySession(config: MortiseConfig, session: PasskeySession): Promise<void> {
  writePasskeySession(config.store, { ...session, account: getAddress(session.account) });
  // If the server cannot be told now, the passkey's logout ends the login.
  if (config.signer.getState().status !== "DISCONNECTED") await config.signer.disconnect().catch(() => {});
}
