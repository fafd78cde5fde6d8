import { useQuery } from "@tanstack/react-query";
import { isAddressEqual, stringify } from "viem";
import { getTime } from "../../sdk/account/getTime.js";
import { InvalidArgumentError } from "../../sdk/errors/base.js";
import { type DescribeOptions, describeGrant, type GrantDescription } from "../../sdk/sessions/describePermissions.js";
import { completeGrant, type PreparedGrant, prepareGrant } from "../../sdk/sessions/prepareGrant.js";
import { compileSession, type Session, toGrantTypedData } from "../../sdk/sessions/session.js";
import type { MortiseConfig } from "../config/createConfig.js";
import { toUserKey } from "../core/keys.js";
import { useConfig, useMortiseState } from "../core/useConfig.js";
import { useMortiseMutation } from "../core/useMortiseMutation.js";
import { checkSessionRequest, type SessionRequest } from "./sessionRequest.js";
import { useHeldSessions } from "./useHeldSessions.js";

/** What a consent screen shows. `description` is made from `prepared.session`, and that is what gets signed. */
export type SessionConsent = { request: SessionRequest; prepared: PreparedGrant; description: GrantDescription };

/** Prepares a grant for the open account and puts it into words. It signs nothing. */
export function useSessionConsent(request: SessionRequest, options: DescribeOptions = {}) {
  const config = useConfig();
  const { user, account } = useMortiseState();
  return useQuery({
    queryKey: [...toUserKey(config, user), account, "sessionConsent", stringify([request, options])],
    queryFn: () => prepareConsent(config, checkSessionRequest(request), options),
    enabled: account !== undefined,
    retry: false,
    networkMode: "always",
    placeholderData: undefined,
    refetchInterval: false,
    // Each preparation has a new salt and expiry. It must not change while it is read, nor serve a second grant.
    staleTime: Number.POSITIVE_INFINITY,
    gcTime: 0,
  });
}

/** Signs a `SessionConsent`, keeps the session on this device, and gives it. Nothing is sent. */
export function useGrantSession() {
  const config = useConfig();
  const [, setHeld] = useHeldSessions();
  return useMortiseMutation("grantSession", async ({ request, prepared }: SessionConsent): Promise<Session> => {
    const account = await config.getSmartAccount();
    const { session: terms } = prepared;
    compileSession(terms);
    if (!isAddressEqual(terms.account, account.address)) {
      throw new InvalidArgumentError("prepared", "is for another account than the open one.");
    }
    const { now } = await getTime(config.publicClient);
    if (terms.expirySec <= now) throw new InvalidArgumentError("expirySec", "has passed. Ask the app again.");

    const session = completeGrant(prepared, { signature: await account.signAsRoot(toGrantTypedData(terms)) });
    const granted = { session, name: request.name, redirectUrl: request.redirectUrl };
    setHeld((held) => ({
      ...held,
      sessions: [granted, ...held.sessions.filter((each) => each.session.id !== session.id)],
    }));
    return session;
  });
}

async function prepareConsent(
  config: MortiseConfig,
  request: SessionRequest,
  options: DescribeOptions,
): Promise<SessionConsent> {
  const { key, permissions, paymaster, chainId, durationSec = 0 } = request;
  if (chainId !== undefined && chainId !== config.chain.id) {
    throw new InvalidArgumentError("chainId", `is ${chainId}, but this wallet is on chain ${config.chain.id}.`);
  }
  const account = await config.getSmartAccount();
  if (request.account !== undefined && !isAddressEqual(request.account, account.address)) {
    throw new InvalidArgumentError("account", `is ${request.account}, but the open account is ${account.address}.`);
  }
  const expirySec = request.expirySec ?? (await getTime(config.publicClient)).now + durationSec;
  const prepared = await prepareGrant(account, { key, permissions, paymaster, expirySec });
  return { request, prepared, description: await describeGrant(config.publicClient, prepared.session, options) };
}
