import { getAddress } from "viem";
import { toWebAuthnAccount } from "viem/account-abstraction";
import { getContracts } from "../../sdk/account/contracts.js";
import { predictAccount } from "../../sdk/account/predictAccount.js";
import type { MortiseSigner } from "../../sdk/login/index.js";
import { deviceKeys, getOwnAddress, readPasskeySession, rememberAccount } from "./device.js";
import { initialState, type MortiseState, type MortiseUser } from "./state.js";
import type { Store } from "./store.js";
import { watchLogin } from "./watchLogin.js";

type SessionOptions = {
  signer: MortiseSigner;
  store: Store;
  chainId: number;
  rpId: string | undefined;
  pollingInterval: number;
};

/** Joins the server's login and this device's passkey into one state. It looks at neither until someone listens. */
export function createSession({ signer, store, chainId, rpId, pollingInterval }: SessionOptions) {
  const listeners = new Set<() => void>();
  let state = initialState;
  let stop: (() => void) | undefined;

  /** The same user keeps the same objects, so that clients and effects are not rebuilt. */
  function keep(user: MortiseUser, toOwner: () => MortiseState["owner"]) {
    const isSame = JSON.stringify(user) === JSON.stringify(state.user);
    return isSame ? { user: state.user, owner: state.owner } : { user, owner: toOwner() };
  }

  function read(): MortiseState {
    const nobody = { ...initialState, signOuts: state.signOuts };
    const passkey = readPasskeySession(store);
    if (passkey) {
      const { credential, account } = passkey;
      const user = { type: "passkey", userId: credential.id, credential } as const;
      const identity = keep(user, () => toWebAuthnAccount({ credential, rpId }));
      return { ...nobody, ...identity, status: "CONNECTED", account, ownAddress: getOwnAddress(credential) };
    }

    const { status, email, multiFactors, error, user: login } = signer.getState();
    const progress = { ...nobody, status, email, multiFactors, error };
    if (status !== "CONNECTED" || !login) return { ...progress, signOuts: state.signOuts + (state.user ? 1 : 0) };
    const user = { type: "login", userId: login.userId, email: login.email, address: login.address } as const;
    const ownAddress = predictAccount(getContracts(), login.address, 0n);
    const account = getAddress(login.accounts[chainId] ?? ownAddress);
    return { ...progress, ...keep(user, () => signer.toViemAccount()), account, ownAddress };
  }

  function update(): void {
    const [before, next] = [state, read()];
    if ((Object.keys(next) as (keyof MortiseState)[]).every((key) => next[key] === before[key])) return;
    state = next;
    if (next.account && (next.account !== before.account || next.user !== before.user)) {
      const label = next.user?.email ?? readPasskeySession(store)?.label;
      rememberAccount(store, { address: next.account, label: typeof label === "string" ? label : "Passkey" });
    }
    for (const listener of [...listeners]) listener();
  }

  function subscribe(listener: () => void): () => void {
    listeners.add(listener);
    if (!stop) {
      const stops = [store.subscribe(update), signer.subscribe(update), watchLogin(signer, store, pollingInterval)];
      stop = () => {
        for (const each of stops) each();
        stop = undefined;
      };
      update();
    }
    return () => {
      listeners.delete(listener);
      if (listeners.size === 0) stop?.();
    };
  }

  return {
    getState: () => state,
    subscribe,

    /** Settles once it is known whether anyone is signed in. */
    async ready(): Promise<MortiseState> {
      let wake = () => {};
      const unsubscribe = subscribe(() => wake());
      while (state.status === "INITIALIZING") {
        await new Promise<void>((resolve) => {
          wake = resolve;
        });
      }
      unsubscribe();
      return state;
    },

    /** Ends the passkey's session and the login, or a login that is under way. */
    async logout(options?: { everywhere?: boolean | undefined }): Promise<void> {
      // Until the server has ended a login its cookie still works, so a failure must not look like a logout.
      const needsServer = !readPasskeySession(store) || signer.getState().status === "CONNECTED";
      const disconnecting = signer.disconnect(options);
      if (needsServer) await disconnecting;
      store.set(deviceKeys.session, undefined);
      update();
      await disconnecting.catch(() => {});
    },
  };
}
