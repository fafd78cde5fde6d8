import { domainToASCII } from "node:url";
import { type Address, createClient, type Hash, http } from "viem";
import { getBalance, sendTransaction, waitForTransactionReceipt } from "viem/actions";
import { addresses } from "../../bindings/addresses.js";
import {
  type DkimKeyName,
  getDkimKeyListing,
  getZkKeyHash,
  parseDkimRecord,
  toProposeDkimKeyCall,
} from "../../sdk/index.js";
import { signingKey } from "../../server/settings/fields.js";
import { CliError } from "../CliError.js";
import { type DeployerClient, hasCode } from "../deploy/deployment.js";
import { explainFailure } from "../deploy/rpcErrors.js";
import { parseRpcUrl } from "../deploy/settings.js";
import { readRecord } from "./readRecord.js";

export interface DkimOptions {
  rpcUrl?: string;
  dns?: string;
  zk?: boolean;
  dryRun?: boolean;
}

interface Proposal {
  curator: Address;
  status: string;
  activeAt: string | undefined;
  transactionHash: Hash | undefined;
}

/** `mortise dkim` */
export async function dkim(domainText: string, selectorText: string, options: DkimOptions): Promise<void> {
  const domain = parseName(domainToASCII(domainText.trim().replace(/^.*@/, "")), "domain", "gmail.com");
  const selector = parseName(selectorText.trim(), "selector", "s1");
  const target = options.dryRun ? undefined : parseTarget(options);

  const record = await readRecord(`${selector}._domainkey.${domain}`, options.dns?.trim());
  const { keyHash, bits } = readKey(record, options.zk);
  const proposal =
    target &&
    (await propose(target.client, { domain, keyHash }).catch((error) => {
      throw explainFailure(error, target.rpcUrl);
    }));
  console.log(JSON.stringify({ domain, selector, bits, keyHash, ...proposal }, null, 2));
}

function parseName(text: string, what: string, example: string): string {
  const name = text.toLowerCase().replace(/\.$/, "");
  if (/^[\w-]{1,63}(\.[\w-]{1,63})*$/.test(name) && !name.includes("_domainkey")) return name;
  throw new CliError(`The ${what} must be a name such as ${example}.`);
}

function parseTarget(options: DkimOptions) {
  if (!options.rpcUrl) throw new CliError("Give --rpc-url to propose the key, or --dry-run to only read it.");
  const rpcUrl = parseRpcUrl(options.rpcUrl);
  const { data: account } = signingKey.safeParse(process.env.MORTISE_CURATOR_KEY?.trim());
  if (!account) throw new CliError("Set MORTISE_CURATOR_KEY to the curator's private key, of 64 hexadecimal digits.");
  return { rpcUrl, client: createClient({ account, transport: http(rpcUrl.href), pollingInterval: 500 }) };
}

function readKey(record: string[], zk: boolean | undefined) {
  try {
    const key = parseDkimRecord(record);
    return { bits: key.bits, keyHash: zk ? getZkKeyHash(key) : key.keyHash };
  } catch (error) {
    throw new CliError((error as Error).message);
  }
}

/** Sends nothing for a key that is already listed. */
async function propose(client: DeployerClient, key: DkimKeyName): Promise<Proposal> {
  const curator = client.account.address;
  if (!(await hasCode(client, addresses.dkimRegistry))) {
    throw new CliError("This chain has no DKIM registry. Run `mortise deploy` first.");
  }
  const before = await getDkimKeyListing(client, { curator, ...key });
  if (before.status === "revoked")
    throw new CliError(`The curator ${curator} has revoked this key, which is for good.`);

  const transactionHash = before.status === "unknown" ? await send(client, key) : undefined;
  const { status, activeAt } = await getDkimKeyListing(client, { curator, ...key });
  return { curator, status, activeAt: activeAt ? new Date(activeAt * 1000).toISOString() : undefined, transactionHash };
}

async function send(client: DeployerClient, key: DkimKeyName): Promise<Hash> {
  const { account, chain } = client;
  if ((await getBalance(client, account)) === 0n) {
    throw new CliError(`The curator ${account.address} has nothing to pay for gas with. Fund it and try again.`);
  }
  const hash = await sendTransaction(client, { ...toProposeDkimKeyCall(key), account, chain });
  const { status } = await waitForTransactionReceipt(client, { hash });
  if (status !== "success") throw new CliError(`Transaction ${hash}, which proposes the key, reverted.`);
  return hash;
}
