import { type Address, getAddress, type Hex } from "viem";
import { assertUint } from "../errors/assertions.js";
import type { WalletContext } from "./context.js";
import { checkCreation } from "./factory.js";
import { ensure, isSameHex, readReply } from "./replies.js";
import { toSignerCapability } from "./signer.js";

export type WalletAccount = { address: Address; id: string };

export type RequestAccountParameters = {
  /** Tells apart the accounts of one signer. Defaults to 0. */
  salt?: bigint | undefined;
};

export type ListAccountsParameters = { limit?: number | undefined; after?: string | undefined };

export type AccountsPage = {
  /** `isVerified` is false for an account that the server knows only by its address, so nothing shows whose it is. */
  accounts: (WalletAccount & { isVerified: boolean })[];
  totalCount: number;
  after: string | undefined;
};

type AccountReply = {
  accountAddress: Address;
  id: string;
  counterfactualInfo?: { factoryAddress: Address; factoryData: Hex };
};

export async function requestAccount(
  context: WalletContext,
  { salt = 0n }: RequestAccountParameters = {},
): Promise<WalletAccount> {
  assertUint("salt", salt, 256);
  const reply = await context.request<AccountReply>("wallet_requestAccount", {
    ...nameSigner(context),
    creationHint: { accountType: "sma-b", salt, createAdditional: true },
    includeCounterfactualInfo: true,
  });
  return readReply(() => {
    ensure(checkOwnAccount(context, reply.accountAddress, reply).salt === salt, "account", "uses another salt");
    return toAccount(reply);
  });
}

export async function listAccounts(context: WalletContext, page: ListAccountsParameters = {}): Promise<AccountsPage> {
  const { request } = context;
  const reply = await request<{ accounts: AccountReply[]; meta: { totalCount: number; after: string | null } }>(
    "wallet_listAccounts",
    { ...page, ...nameSigner(context) },
  );
  const listed = readReply(() => ({
    accounts: reply.accounts.map(toAccount),
    totalCount: reply.meta.totalCount,
    after: reply.meta.after ?? undefined,
  }));
  const accounts: AccountsPage["accounts"] = [];
  // In turn, to spare the rate limit.
  for (const account of listed.accounts) accounts.push({ ...account, isVerified: await verify(context, account) });
  return { ...listed, accounts };
}

/** People send money to these addresses. */
async function verify(context: WalletContext, { address }: WalletAccount): Promise<boolean> {
  if (address === context.key.address) return true;
  const proof = await context.request<AccountReply>("wallet_requestAccount", {
    accountAddress: address,
    includeCounterfactualInfo: true,
  });
  return readReply(() => Boolean(proof.counterfactualInfo && checkOwnAccount(context, address, proof)));
}

function nameSigner({ key }: WalletContext) {
  return { signerAddress: key.address, signerPasskey: toSignerCapability(key)?.passkey };
}

function checkOwnAccount(context: WalletContext, address: Address, { counterfactualInfo }: AccountReply) {
  const creation = checkCreation(context, address, counterfactualInfo?.factoryAddress, counterfactualInfo?.factoryData);
  // A passkey has no address, and its account no `owner`.
  ensure(isSameHex(creation.owner, context.key.address), "account", `names an account of ${creation.owner}`);
  return creation;
}

function toAccount({ accountAddress, id }: AccountReply): WalletAccount {
  return { address: getAddress(accountAddress), id };
}
