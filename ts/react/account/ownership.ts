import type { Address } from "viem";
import { isOwnerOf } from "../../sdk/passkeys/isOwnerOf.js";
import type { MortiseConfig } from "../config/createConfig.js";
import { NotOwnerError, NotSignedInError } from "../config/errors.js";

/** Whether whoever is signed in controls the account now. */
export async function ownsAccount(config: MortiseConfig, account: Address): Promise<boolean> {
  const { owner } = config.getState();
  if (!owner) throw new NotSignedInError();
  return isOwnerOf(config.publicClient, { account, owner: owner.type === "webAuthn" ? owner : owner.address });
}

/** Gives the account, by default the open one, if the user controls it and has not left during the check. */
export async function assertOwner(config: MortiseConfig, subject?: Address): Promise<Address> {
  const { owner } = config.getState();
  const { account } = config.getWalletClient(subject);
  if (!(await ownsAccount(config, account))) throw new NotOwnerError(account);
  if (config.getState().owner !== owner) throw new NotSignedInError();
  return account;
}
