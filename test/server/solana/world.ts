import {
  type Address,
  type AddressesByLookupTableAddress,
  address,
  type Blockhash,
  compileTransaction,
  compressTransactionMessageUsingAddressLookupTables,
  generateKeyPairSigner,
  getAddressDecoder,
  getBase64EncodedWireTransaction,
  getTransactionDecoder,
  type Instruction,
  lamports,
  partiallySignTransaction,
  type Transaction,
} from "@solana/kit";
import { startSolana } from "../../../ts/cli/dev/solana.js";
import { createFeePayerClient, type FeePayerReply, type RequestFeePayerParameters } from "../../../ts/sdk/index.js";
import type { Rules } from "../../../ts/server/policies/rules.js";
import { programs } from "../../../ts/server/solana/programs.js";
import { startBackend } from "../backend.js";
import { withPolicy } from "../policyEngine.js";
import { createAccount, findTokenAccount, initializeNonce, key, randomAddress, u32, u64 } from "./instructions.js";

export interface BuildOptions {
  payerKey?: string;
  version?: "legacy" | 0;
  blockhash?: string;
  tables?: AddressesByLookupTableAddress;
}

export const encode = getBase64EncodedWireTransaction;
export const decode = (base64: string) => getTransactionDecoder().decode(Buffer.from(base64, "base64"));

/** The server, a local node, and what an app and its users do with them. */
export async function startWorld() {
  const solana = await startSolana({ ticks: false });
  const server = await startBackend({ variables: solana.variables });
  const { node } = solana;
  const { svm } = node;
  const payer = address(solana.feePayer);
  const keyPairs = new Map<string, CryptoKeyPair>();
  const rent = (space: number) => svm.minimumBalanceForRentExemption(BigInt(space));
  const balanceOf = (at: Address) => svm.getBalance(at) ?? 0n;

  async function createUser(funds = 0n) {
    const { address, keyPair } = await generateKeyPairSigner();
    keyPairs.set(address, keyPair);
    if (funds > 0n) node.airdrop(address, funds);
    return address;
  }

  function setAccount(program: string, parts: Uint8Array[], at = randomAddress()) {
    const data = Buffer.concat(parts);
    const sizes = { lamports: lamports(rent(data.length)), space: BigInt(data.length) };
    svm.setAccount({ address: at, data, executable: false, programAddress: address(program), ...sizes });
    return at;
  }

  function dataOf(at: string) {
    const account = svm.getAccount(address(at));
    if (!account.exists) throw new Error(`There is no account ${at}.`);
    return account.data;
  }

  function build(instructions: Instruction[], options: BuildOptions = {}): Transaction {
    const { payerKey = randomAddress(), version = 0, blockhash = node.latestBlockhash().blockhash, tables } = options;
    const lifetimeConstraint = { blockhash: blockhash as Blockhash, lastValidBlockHeight: 0n };
    const message = { version, feePayer: { address: address(payerKey) }, instructions, lifetimeConstraint };
    return compileTransaction(
      tables ? compressTransactionMessageUsingAddressLookupTables({ ...message, version: 0 }, tables) : message,
    );
  }

  /** Adds the users' signatures that it lacks. */
  function sign(transaction: Transaction) {
    const missing = Object.entries(transaction.signatures).filter(([, signature]) => !signature);
    return partiallySignTransaction(
      missing.flatMap(([signer]) => keyPairs.get(signer) ?? []),
      transaction,
    );
  }

  /** Sends it, with every signature verified, and measures what the payer lost. */
  async function land({ serializedTransaction }: Pick<FeePayerReply, "serializedTransaction">) {
    const before = balanceOf(payer);
    const signature = node.send(await sign(decode(serializedTransaction)));
    return { err: node.landed.get(signature)?.meta.err, loss: Number(before - balanceOf(payer)) };
  }

  const run = (payerKey: Address, instructions: Instruction[]) =>
    land({ serializedTransaction: encode(build(instructions, { payerKey })) });
  const nonceIn = (account: string) => getAddressDecoder().decode(dataOf(account), 40);

  return {
    ...{ solana, server, node, payer, rent, balanceOf, createUser, build, sign, land, run, nonceIn },
    settle: () => server.backend.jobs.run("settle-solana-local"),

    async createPolicy(rules: Rules = {}) {
      const policy = await withPolicy(server, rules, solana.chain);
      const ask = (transaction: Transaction | string, more: Partial<RequestFeePayerParameters> = {}, at = server) =>
        createFeePayerClient(at).requestFeePayer({
          policyId: policy.id,
          serializedTransaction: typeof transaction === "string" ? transaction : encode(transaction),
          ...more,
        });
      return { ...policy, ask };
    },

    setBalance(at: Address, amount: bigint) {
      const account = svm.getAccount(at);
      if (!account.exists) throw new Error(`There is no account ${at}.`);
      svm.setAccount({ ...account, lamports: lamports(amount) });
    },

    createMint: (program: string = programs.token) =>
      setAccount(program, [Buffer.alloc(36), u64(10n ** 12n), Buffer.of(6, 1), Buffer.alloc(36)]),

    async giveTokens(owner: string, mint: string, amount: bigint, delegate?: string) {
      const delegation = delegate ? [u32(1), key(delegate)] : [Buffer.alloc(36)];
      const rest = [Buffer.of(1), Buffer.alloc(12), u64(delegate ? amount : 0n), Buffer.alloc(36)];
      const parts = [key(mint), key(owner), u64(amount), ...delegation, ...rest];
      return setAccount(programs.token, parts, await findTokenAccount({ owner, mint }));
    },

    createTable(entries: Address[]): AddressesByLookupTableAddress {
      const header = [u32(1), u64(2n ** 64n - 1n), u64(0n), Buffer.of(entries.length), Buffer.alloc(35)];
      return { [setAccount("AddressLookupTab1e1111111111111111111111111", [...header, ...entries.map(key)])]: entries };
    },

    async createNonce(authority: string) {
      const [funder, account] = [await createUser(10n ** 9n), await createUser()];
      await run(funder, [createAccount(funder, account, rent(80), 80n), initializeNonce(account, authority)]);
      return account;
    },

    /** Deploys a standard program's code at another address, where the server knows nothing of it. */
    copyProgram(program: string, at: string = randomAddress()) {
      const data = dataOf(program);
      const isUpgradeable = data.length === 36;
      const code = isUpgradeable ? dataOf(getAddressDecoder().decode(data, 4)).slice(45) : data;
      svm.addProgram(address(at), Uint8Array.from(code));
      return at;
    },

    async stop() {
      await server.stop();
      await solana.stop();
    },
  };
}
