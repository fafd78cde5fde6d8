import { z } from "zod";
import { address, chainId } from "../../api/fields.js";
import { listAccounts, listRequest } from "../accounts/listAccounts.js";
import { accountRequest, requestAccount } from "../accounts/requestAccount.js";
import { getCapabilities } from "../capabilities.js";
import { createSession, sessionRequest } from "../sessions/createSession.js";
import { formatRequest, formatSign, prepareSign, signRequest } from "../sign/messages.js";
import { prepareCalls, type Wallet } from "./prepareCalls.js";
import { pruneWallet } from "./prune.js";
import { prepareRequest } from "./request.js";

/** The wallet API up to the point at which the user signs. */
export function addWallet(wallet: Wallet): void {
  const { methods, db, chains, jobs, settings } = wallet;
  methods.add("wallet_requestAccount", {
    summary: "Gives a signer's smart account, which need not be deployed.",
    params: z.tuple([accountRequest]),
    run: ([request], caller) => requestAccount(wallet, request, caller),
  });
  methods.add("wallet_listAccounts", {
    summary: "Lists the accounts that were requested for a signer.",
    params: z.tuple([listRequest]),
    run: ([request]) => listAccounts(db, request),
  });
  methods.add("wallet_prepareCalls", {
    summary: "Turns calls into an operation to sign.",
    params: z.tuple([prepareRequest]),
    run: ([request]) => prepareCalls(wallet, request),
  });
  methods.add("wallet_createSession", {
    summary: "Gives the grant that an owner signs to let a key act within limits.",
    params: z.tuple([sessionRequest]),
    run: ([request], caller) => createSession(wallet, request, caller),
  });
  methods.add("wallet_prepareSign", {
    summary: "Gives what the owner must sign for the account to have signed a message.",
    params: z.tuple([signRequest]),
    run: ([request]) => prepareSign(wallet, request),
  });
  methods.add("wallet_formatSign", {
    summary: "Turns the owner's signature of a message into the account's.",
    params: z.tuple([formatRequest]),
    run: ([request]) => formatSign(wallet, request),
  });
  methods.add("wallet_getCapabilities", {
    summary: "Lists the capabilities that each chain serves.",
    params: z.tuple([address, z.array(chainId).nullish()]),
    run: async ([, chainIds]) => getCapabilities(chains, settings.sponsorship !== undefined, chainIds ?? undefined),
  });
  jobs.repeat("wallet-prune", (signal) => pruneWallet(db, signal), 60_000);
}
