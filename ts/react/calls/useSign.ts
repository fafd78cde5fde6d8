import type { Hex, SignableMessage, TypedDataDefinition } from "viem";
import { assertOwner } from "../account/ownership.js";
import type { MortiseConfig } from "../config/createConfig.js";
import { useConfig } from "../core/useConfig.js";
import { type MutationArgs, useMortiseMutation } from "../core/useMortiseMutation.js";
import { type ClientArg, isWalletClient, readClient } from "./clients.js";

export type SignMessageArgs = { message: SignableMessage };
export type SignTypedDataArgs = { typedData: TypedDataDefinition };

type MessageSigner = {
  signMessage(args: SignMessageArgs): Promise<Hex>;
  signTypedData(typedData: TypedDataDefinition): Promise<Hex>;
};

async function toSigner(config: MortiseConfig, args: ClientArg): Promise<MessageSigner> {
  const client = readClient(config, args);
  if (isWalletClient(client)) return client;
  // A replaced key would still sign, but nobody would accept the result.
  const account = await assertOwner(config, client?.account.address);
  return config.getSmartAccount(account);
}

/** Signs as the account (ERC-1271), in ERC-6492's form while it is not deployed. */
export function useSignMessage(args: ClientArg & MutationArgs<Hex, SignMessageArgs> = {}) {
  const config = useConfig();
  const { mutate, mutateAsync, data, isPending, error, reset } = useMortiseMutation(
    "signMessage",
    async ({ message }: SignMessageArgs) => (await toSigner(config, args)).signMessage({ message }),
    args,
  );
  return {
    signMessage: mutate,
    signMessageAsync: mutateAsync,
    signedMessage: data,
    isSigningMessage: isPending,
    error,
    reset,
  };
}

/** As `useSignMessage`, for EIP-712 data. */
export function useSignTypedData(args: ClientArg & MutationArgs<Hex, SignTypedDataArgs> = {}) {
  const config = useConfig();
  const { mutate, mutateAsync, data, isPending, error, reset } = useMortiseMutation(
    "signTypedData",
    async ({ typedData }: SignTypedDataArgs) => (await toSigner(config, args)).signTypedData(typedData),
    args,
  );
  return {
    signTypedData: mutate,
    signTypedDataAsync: mutateAsync,
    signedTypedData: data,
    isSigningTypedData: isPending,
    error,
    reset,
  };
}
