import type { Address, LocalAccount } from "viem";
import type { WebAuthnAccount } from "viem/account-abstraction";
import type { SignerState } from "../../sdk/login/index.js";
import type { PasskeyCredential } from "../../sdk/passkeys/signIn.js";

export type { PasskeyCredential };

export type MortiseUser = {
  type: "login" | "passkey";
  /** The server's id of a login, or a passkey's credential id. */
  userId: string;
  email?: string | undefined;
  /** A login's custodial signer. Money goes to the account, whose address `useAccount` gives. */
  address?: Address | undefined;
  credential?: PasskeyCredential | undefined;
};

export type MortiseState = Pick<SignerState, "status" | "email" | "multiFactors" | "error"> & {
  user: MortiseUser | null;
  owner: LocalAccount | WebAuthnAccount | undefined;
  /** The open account. */
  account: Address | undefined;
  /** The account that the owner's key gives. It differs from `account` after a recovery. */
  ownAddress: Address | undefined;
  /** How often a user has left, by a logout or because the session ended. */
  signOuts: number;
};

/** What a server renders, and a browser until it has looked. */
export const initialState: MortiseState = {
  status: "INITIALIZING",
  email: undefined,
  multiFactors: [],
  error: undefined,
  user: null,
  owner: undefined,
  account: undefined,
  ownAddress: undefined,
  signOuts: 0,
};
