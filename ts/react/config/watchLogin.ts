import type { MortiseSigner } from "../../sdk/login/index.js";
import { deviceKeys } from "./device.js";
import { type Store, stringify } from "./store.js";

/** An idle page learns this soon that its session has expired, or was ended on another device. */
const checkInterval = 60_000;

/** Loads the login, and again whenever it may have changed behind this page's back. Gives a function that stops. */
export function watchLogin(signer: MortiseSigner, store: Store, retryInterval: number): () => void {
  const refresh = () => void signer.refresh();
  const describe = () => {
    const { user } = signer.getState();
    return user ? `${user.userId} ${stringify(user.accounts)}` : undefined;
  };
  let own = describe();
  let shared = store.get(deviceKeys.login);
  let timer: ReturnType<typeof setTimeout> | undefined;

  function schedule(): void {
    clearTimeout(timer);
    const { user, error } = signer.getState();
    const isUnreachable = error?.code === "UNREACHABLE";
    if (!user && !isUnreachable) return;
    timer = setTimeout(refreshAndSchedule, isUnreachable ? retryInterval : checkInterval);
  }

  function refreshAndSchedule(): void {
    refresh();
    schedule();
  }

  // Tabs share the cookie but cannot see it change, so each leaves a mark. It is only a reason to ask the server.
  function tellOtherTabs(): void {
    if (describe() === own) return;
    own = describe();
    shared = own;
    store.set(deviceKeys.login, own);
  }

  function hearOtherTabs(): void {
    if (store.get(deviceKeys.login) === shared) return;
    shared = store.get(deviceKeys.login);
    refresh();
  }

  const stops = [signer.subscribe(tellOtherTabs), signer.subscribe(schedule), store.subscribe(hearOtherTabs)];
  globalThis.window?.addEventListener?.("focus", refresh);
  refreshAndSchedule();
  return () => {
    for (const stop of stops) stop();
    globalThis.window?.removeEventListener?.("focus", refresh);
    clearTimeout(timer);
  };
}
