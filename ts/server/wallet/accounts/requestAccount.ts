import { eq, type SQL } from "drizzle-orm";
import { type Address, getAddress, zeroAddress } from "viem";
import { z } from "zod";
import { getContracts } from "../../../sdk/account/contracts.js";
import { address, quantity } from "../../api/fields.js";
import type { Caller } from "../../api/Methods.js";
import { RpcError, rpcCodes } from "../../api/RpcError.js";
import type { Backend } from "../../backend.js";
import { unsupported } from "../capabilities.js";
import { passkey } from "../sign/passkeyFields.js";
import { findSigner, readPasskey, type SignerId } from "../sign/signers.js";
import { findFirstRoot } from "./findRoot.js";
import { toProxy } from "./proxy.js";
import { takeQuota } from "./quota.js";
import { resolveAccount } from "./resolveAccount.js";
import { walletAccounts } from "./tables.js";

export const accountRequest = z.object({
  signerAddress: address.refine((signer) => signer !== zeroAddress, "must not be zero").optional(),
  signerPasskey: passkey.optional(),
  accountAddress: address.optional(),
  id: z.uuidv4("must be a UUID of version 4").toLowerCase().optional(),
  creationHint: z
    .looseObject({
      accountType: z.string().optional(),
      salt: quantity().optional(),
      createAdditional: z.boolean().optional(),
    })
    .optional(),
  includeCounterfactualInfo: z.boolean().optional(),
});

type Request = z.output<typeof accountRequest>;
type Row = typeof walletAccounts.$inferSelect;

/** How far `createAdditional` looks for a salt that is free. */
const searchedSalts = 100n;

export async function requestAccount(backend: Backend, request: Request, caller: Caller) {
  const { accountAddress } = request;
  const signer = findSigner(request);
  let row: Row;
  if (signer && !accountAddress) row = await requestBySigner(backend, signer, request, caller);
  else if (accountAddress && !signer) row = await requestByAddress(backend, accountAddress, caller);
  else
    throw new RpcError(rpcCodes.invalidParams, "Give either signerAddress or accountAddress, or else signerPasskey.");

  const proxy = request.includeCounterfactualInfo && row.salt !== null ? toProxy(row.signer, row.salt) : undefined;
  return {
    accountAddress: getAddress(row.address),
    id: row.id,
    counterfactualInfo: proxy && {
      factoryType: "unknown",
      factoryAddress: proxy.factory,
      factoryData: proxy.factoryData,
    },
    delegation: row.address === row.signer ? getContracts().implementation : undefined,
  };
}

async function requestBySigner(backend: Backend, signer: SignerId, { id, creationHint }: Request, caller: Caller) {
  const { accountType = "sma-b", salt, createAdditional, ...others } = creationHint ?? {};
  if (accountType !== "sma-b" && accountType !== "7702") {
    throw unsupported("creationHint.accountType", 'Leave it out for a Mortise account, or pass "7702".');
  }
  const [other] = Object.keys(others);
  if (other) throw unsupported(`creationHint.${other}`);
  const isEoa = accountType === "7702";
  if (isEoa && readPasskey(signer))
    throw new RpcError(rpcCodes.invalidParams, "creationHint: a passkey has no EOA to delegate.");
  const isSigner = (row: Row) => row.signer.toLowerCase() === signer.toLowerCase();
  if (isEoa && (salt !== undefined || createAdditional)) {
    throw new RpcError(rpcCodes.invalidParams, "creationHint: a signer has one EIP-7702 account, which has no salt.");
  }
  const toRow = (salt: bigint) =>
    isEoa ? { id, signer, address: signer } : { id, signer, address: toProxy(signer, salt).address, salt };

  const named = id && (await find(backend, eq(walletAccounts.id, id)));
  if (named) {
    const isSameAddress = getAddress(named.address) === toRow(salt ?? 0n).address;
    if (isSigner(named) && (isSameAddress || (salt === undefined && !isEoa))) return named;
    throw new RpcError(rpcCodes.invalidParams, `id: ${id} belongs to another account.`);
  }

  if (createAdditional && salt === undefined) {
    await takeQuota(backend, caller.key);
    // Salt 0 stays the account that a plain request gives, whatever was asked before.
    for (let next = 1n; next <= searchedSalts; next++) {
      const [created] = await backend.db.insert(walletAccounts).values(toRow(next)).onConflictDoNothing().returning();
      const row = created ?? (id && (await find(backend, eq(walletAccounts.id, id))));
      if (row && isSigner(row)) return row;
    }
    throw new RpcError(rpcCodes.invalidParams, `Salts 1 to ${searchedSalts} are taken. Pass creationHint.salt.`);
  }

  const row = await findOrAdd(backend, toRow(salt ?? 0n), caller);
  if (!id || row.id === id) return row;
  throw new RpcError(
    rpcCodes.invalidParams,
    `id: this account has the id ${row.id}. For another account, pass creationHint.createAdditional.`,
  );
}

/** An account that was created elsewhere is taken up from a chain on which it exists. */
async function requestByAddress(backend: Backend, address: Address, caller: Caller): Promise<Row> {
  const known = await find(backend, eq(walletAccounts.address, address));
  if (known) return known;
  const { chains, db } = backend;
  for (const chain of caller.chainId === undefined ? chains.all : [chains.get(caller.chainId)]) {
    const account = await resolveAccount(db, chain, address);
    if (account.needsDelegation) continue;
    return findOrAdd(backend, { address, signer: account.isEoa ? address : await findFirstRoot(account) }, caller);
  }
  const message = `${address} is neither deployed nor known here. Request it by its signerAddress and salt.`;
  throw new RpcError(rpcCodes.refused, message, { code: "UNKNOWN_ACCOUNT" });
}

async function findOrAdd(backend: Backend, values: typeof walletAccounts.$inferInsert, caller: Caller): Promise<Row> {
  const atAddress = eq(walletAccounts.address, values.address);
  let row = await find(backend, atAddress);
  if (!row) {
    await takeQuota(backend, caller.key);
    await backend.db.insert(walletAccounts).values(values).onConflictDoNothing();
  } else if (row.salt === null && values.salt !== undefined) {
    // It was taken up by its address. With its first owner and its salt, it can be created on other chains too.
    await backend.db.update(walletAccounts).set({ signer: values.signer, salt: values.salt }).where(atAddress);
  } else return row;

  row = await find(backend, atAddress);
  if (!row) throw new RpcError(rpcCodes.invalidParams, `id: ${values.id} belongs to another account.`);
  return row;
}

async function find({ db }: Backend, where: SQL): Promise<Row | undefined> {
  const [row] = await db.select().from(walletAccounts).where(where);
  return row;
}
