import { createPrivateKey, createPublicKey, generateKeyPairSync } from "node:crypto";
import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { type Address, concat, type Hash, keccak256, pad, toHex, zeroHash } from "viem";
import { addresses } from "../../../bindings/addresses.js";
import { getDkimKeyListing, parseDkimRecord, toProposeDkimKeyCall } from "../../../sdk/index.js";
import { CliError } from "../../CliError.js";
import type { LocalClients } from "../../chain/localClients.js";
import { writeAtomically } from "../writeAtomically.js";

/** `.test` is reserved, so no real mailbox has these addresses. */
export const domain = "guardians.test";
export const selector = "dev";

export interface DomainKey {
  privateKey: string;
  record: string;
  keyHash: Hash;
}

/** The test domain's DKIM key, made at the first start. */
export async function openDomainKey(file: string): Promise<DomainKey> {
  if (!existsSync(file)) {
    const { privateKey } = generateKeyPairSync("rsa", { modulusLength: 2048 });
    await writeAtomically(file, privateKey.export({ type: "pkcs8", format: "pem" }), 0o600);
  }
  try {
    const privateKey = await readFile(file, "utf8");
    const publicKey = createPublicKey(createPrivateKey(privateKey)).export({ type: "spki", format: "der" });
    const record = `v=DKIM1; k=rsa; p=${publicKey.toString("base64")}`;
    return { privateKey, record, keyHash: parseDkimRecord(record).keyHash };
  } catch {
    throw new CliError(`${file} is damaged, and was left as it is. Delete it to get a new DKIM key.`);
  }
}

/** Makes the key active on the wallet client's list, and returns that curator. A revoked key stays revoked. */
export async function listDomainKey(clients: LocalClients, keyHash: Hash): Promise<Address> {
  const { publicClient, walletClient, testClient } = clients;
  const curator = walletClient.account.address;
  const readStatus = async () => (await getDkimKeyListing(publicClient, { curator, domain, keyHash })).status;

  if ((await readStatus()) === "unknown") {
    const hash = await walletClient.sendTransaction(toProposeDkimKeyCall({ domain, keyHash }));
    await publicClient.waitForTransactionReceipt({ hash });
  }
  if ((await readStatus()) === "pending") {
    // Skipping the registry's three days by the clock would put the chain ahead of everything else. So this rewrites
    // `_keys[curator][domain][keyHash].activeAt`.
    const path = [pad(curator), toHex(domain), keyHash];
    const index = path.reduce<Hash>((slot, key) => keccak256(concat([key, slot])), zeroHash);
    const { timestamp } = await publicClient.getBlock();
    await testClient.setStorageAt({ address: addresses.dkimRegistry, index, value: toHex(timestamp, { size: 32 }) });
  }
  return curator;
}
