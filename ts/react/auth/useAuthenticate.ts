import type { AuthenticateParameters, MfaAnswer } from "../../sdk/login/index.js";
import type { MortiseConfig } from "../config/createConfig.js";
import { deviceKeys } from "../config/device.js";
import { NotSignedInError } from "../config/errors.js";
import type { MortiseUser } from "../config/state.js";
import { useConfig } from "../core/useConfig.js";
import { type MutationArgs, useLastingMutation, useSignInMutation } from "../core/useMortiseMutation.js";
import { authenticateByPasskey, type PasskeyAuthParams } from "./passkey.js";

export type AuthenticateParams = AuthenticateParameters | PasskeyAuthParams;

function requireUser(config: MortiseConfig): MortiseUser {
  const { user } = config.getState();
  if (!user) throw new NotSignedInError();
  return user;
}

/** Signs in. A call with an email address stays pending until the code or the link has been used. */
export function useAuthenticate(args?: MutationArgs<MortiseUser, AuthenticateParams>) {
  const config = useConfig();
  const { mutate, mutateAsync, isPending, error, reset } = useSignInMutation(
    "authenticate",
    async (parameters: AuthenticateParams) => {
      if (parameters?.type === "passkey") {
        await authenticateByPasskey(config, parameters);
        return requireUser(config);
      }
      // The passkey would hide the login's steps, and its result after a redirect.
      config.store.set(deviceKeys.session, undefined);
      await config.signer.authenticate(parameters);
      return requireUser(config);
    },
    args,
  );
  return { authenticate: mutate, authenticateAsync: mutateAsync, isPending, error, reset };
}

/** Finishes a login that waits for an authenticator's code, or a backup code. */
export function useValidateMultiFactors(args?: MutationArgs<MortiseUser, MfaAnswer>) {
  const config = useConfig();
  return useSignInMutation(
    "validateMultiFactors",
    async (parameters: MfaAnswer) => {
      await config.signer.validateMultiFactors(parameters);
      return requireUser(config);
    },
    args,
  );
}

// biome-ignore lint/suspicious/noConfusingVoidType: `void` is what lets `logout()` take no argument.
export type LogoutArgs = { everywhere?: boolean | undefined } | void;

export function useLogout(args?: MutationArgs<void, LogoutArgs>) {
  const config = useConfig();
  const { mutate, mutateAsync, isPending, error } = useLastingMutation(
    // Only this field is passed on, since `onClick={logout}` gives an event.
    (options: LogoutArgs) => config.logout({ everywhere: options?.everywhere === true }),
    args,
  );
  return { logout: mutate, logoutAsync: mutateAsync, isLoggingOut: isPending, error };
}
