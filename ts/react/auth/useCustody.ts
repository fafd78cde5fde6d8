import type { Hex } from "viem";
import { MortiseError } from "../../sdk/errors/base.js";
import { getReplaceOwnerWithPasskeyCalls } from "../../sdk/passkeys/replaceOwner.js";
import { createPasskey } from "../../sdk/passkeys/signIn.js";
import { assertOwner } from "../account/ownership.js";
import { sendAndConfirm } from "../calls/send.js";
import type { MortiseConfig } from "../config/createConfig.js";
import { NotSignedInError } from "../config/errors.js";
import type { MortiseUser, PasskeyCredential } from "../config/state.js";
import { useConfig } from "../core/useConfig.js";
import { type MutationArgs, useMortiseMutation, useSignInMutation } from "../core/useMortiseMutation.js";
import { defaultUsername, openPasskeySession } from "./passkey.js";
import type { CodeArgs } from "./useMFA.js";

function requireLogin(config: MortiseConfig): MortiseUser {
  const { user } = config.getState();
  if (!user) throw new NotSignedInError();
  if (user.type === "login") return user;
  throw new MortiseError("You are signed in with a passkey, so the server holds no key of yours.", {
    code: "NO_LOGIN",
  });
}

/** Gives the private key of a login's signer. Call `reset` once it has been shown. */
export function useExportKey(args?: MutationArgs<Hex, CodeArgs>) {
  const config = useConfig();
  return useMortiseMutation(
    "exportKey",
    async (code: CodeArgs) => {
      requireLogin(config);
      return config.signer.exportPrivateKey(code ?? {});
    },
    args,
  );
}

// biome-ignore lint/suspicious/noConfusingVoidType: `void` is what lets `mutate()` take no argument.
export type ReplaceWithPasskeyArgs = { username?: string | undefined } | void;

/** Makes a new passkey the open account's owner in place of the server's key, and signs in with it. */
export function useReplaceWithPasskey(args?: MutationArgs<PasskeyCredential, ReplaceWithPasskeyArgs>) {
  const config = useConfig();
  return useSignInMutation(
    "replaceWithPasskey",
    async (parameters: ReplaceWithPasskeyArgs) => {
      const user = requireLogin(config);
      const wallet = config.getWalletClient();
      const account = await assertOwner(config, wallet.account);
      const name = parameters?.username ?? user.email ?? defaultUsername;
      const credential = await createPasskey({ name, account, rpId: config.rpId });
      const calls = await getReplaceOwnerWithPasskeyCalls(config.publicClient, { account, passkey: credential });
      await sendAndConfirm(config, wallet, { calls });
      // Someone who has logged out during the wait stays logged out.
      if (config.getState().user === user) await openPasskeySession(config, { credential, account, label: name });
      return credential;
    },
    args,
  );
}
