import type { MortiseConfig } from "../config/createConfig.js";
import type { MortiseUser } from "../config/state.js";

/** Starts the key of every query and mutation. */
export function toRootKey({ url, chain }: MortiseConfig) {
  return ["mortise", url, chain.id] as const;
}

/** One user's data is never found under another's key. */
export function toUserKey(config: MortiseConfig, user: MortiseUser | null) {
  return [...toRootKey(config), user && `${user.type}:${user.userId}`] as const;
}
