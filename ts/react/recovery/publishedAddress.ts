import { type Address, type Client, type Hash, hexToBytes } from "viem";
import { getContractEvents, getTransaction } from "viem/actions";
import { emailRecoveryModuleAbi as abi } from "../../bindings/abis.js";
import { addresses } from "../../bindings/addresses.js";
import { hashSender } from "../../sdk/recovery/email/hashSender.js";

const mailAddresses = /[\w!#$%&'*+/=?^`{|}~.-]{1,64}@[a-z0-9.-]{1,255}/g;

/** By the address's own hash, so an entry is true on every chain and for good. */
const found = new Map<Hash, string | undefined>();

/**
 * The address that a guardian's acceptance published, for a device that did not send the invitation. The module keeps
 * only its hash, so this searches the accepting transaction for text with that hash.
 */
export async function findPublishedAddress(
  client: Client,
  { account, commitment, sender }: { account: Address; commitment: Hash; sender: Hash },
): Promise<string | undefined> {
  if (found.has(sender)) return found.get(sender);
  const logs = await getContractEvents(client, {
    ...{ address: addresses.emailRecovery, abi, eventName: "GuardianAccepted" },
    args: { account, guardian: commitment },
    fromBlock: 0n,
  });
  const hash = logs.at(-1)?.transactionHash;
  if (!hash) return undefined;
  const { input } = await getTransaction(client, { hash });
  const text = new TextDecoder().decode(hexToBytes(input)).toLowerCase();
  const email = text.match(mailAddresses)?.find((candidate) => hashSender(candidate) === sender);
  found.set(sender, email);
  return email;
}
