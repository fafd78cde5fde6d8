import { useMemo } from "react";
import type { Address } from "viem";
import {
  deviceKeys,
  type KnownAccount,
  readPasskeySession,
  toKnownAccounts,
  writePasskeySession,
} from "../config/device.js";
import { NotSignedInError } from "../config/errors.js";
import { useChainQuery } from "../core/useChainQuery.js";
import { useConfig, useMortiseState } from "../core/useConfig.js";
import { type MutationArgs, useMortiseMutation } from "../core/useMortiseMutation.js";
import { useRawStored } from "../core/useStored.js";
import { assertOwner, ownsAccount } from "./ownership.js";

/** The open account. `isDeployed` and `isOwner` are undefined until the chain has been read. */
export function useAccount() {
  const { status, account: address, ownAddress } = useMortiseState();
  const { data, isLoading, error } = useChainQuery(["account"], async ({ client, account, config }) => {
    const [code, isOwner] = await Promise.all([client.getCode({ address: account }), ownsAccount(config, account)]);
    return { isDeployed: Boolean(code), isOwner };
  });
  return {
    address,
    ownAddress,
    isDeployed: data?.isDeployed,
    isOwner: data?.isOwner,
    isLoadingAccount: status === "INITIALIZING" || isLoading,
    error,
  };
}

export type SwitchAccountArgs = { address: Address | null };

/** Opens another account that the user's key controls, now and at later sign-ins. `null` goes back to the key's own. */
export function useSwitchAccount(args?: MutationArgs<Address, SwitchAccountArgs>) {
  const config = useConfig();
  return useMortiseMutation(
    "switchAccount",
    async ({ address }: SwitchAccountArgs) => {
      const { ownAddress } = config.getState();
      if (!ownAddress) throw new NotSignedInError();
      const account = address === null ? ownAddress : await assertOwner(config, address);
      const passkey = readPasskeySession(config.store);
      if (passkey) writePasskeySession(config.store, { ...passkey, account });
      else await config.signer.setAccount({ chainId: config.chain.id, address: address && account });
      return account;
    },
    args,
  );
}

/** The accounts that were opened on this device, latest first. They outlast a logout, for the day when a key is lost. */
export function useKnownAccounts(): KnownAccount[] {
  const stored = useRawStored(deviceKeys.accounts);
  return useMemo(() => toKnownAccounts(stored), [stored]);
}
