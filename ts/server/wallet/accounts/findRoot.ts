import { type Address, concat, type Hex, numberToHex, zeroAddress } from "viem";
import { addresses } from "../../../bindings/addresses.js";
import { getRootPasskeys } from "../../../sdk/passkeys/keys.js";
import { isSameKey, type Passkey, toStoredPasskey } from "../../../sdk/passkeys/passkey.js";
import { RpcError, rpcCodes } from "../../api/RpcError.js";
import { type SignerId, toSignerId } from "../sign/signers.js";
import { requireOwner, type WalletAccount } from "./resolveAccount.js";

/** A key with full control of an account. */
export interface Root {
  signer: SignerId;
  /** What checks its signatures, and so selects it in a nonce or a message's signature. Zero for the built-in owner. */
  validator: Address;
  /** Selects it among the validator's keys. */
  keyPrefix: Hex;
}

/** The root that the request says will sign: a passkey, or else the built-in owner. */
export async function findRoot(account: WalletAccount, passkey: Passkey | undefined): Promise<Root> {
  if (!passkey) return { signer: requireOwner(account), validator: zeroAddress, keyPrefix: "0x" };
  const asked = toStoredPasskey(passkey, "passkey");
  const stored = (await listPasskeys(account)).find((each) => isSameKey(each, asked));
  if (!stored) {
    const message = `This passkey is not an owner of ${account.address} on chain ${account.chain.id}.`;
    throw new RpcError(rpcCodes.refused, message, { code: "NOT_AN_OWNER" });
  }
  const keyPrefix = numberToHex(stored.index, { size: 1 });
  return { signer: toSignerId(stored), validator: addresses.passkeyValidator, keyPrefix };
}

/** Under whom an account that was created elsewhere is listed. */
export async function findFirstRoot(account: WalletAccount): Promise<SignerId> {
  const [first] = account.owner ? [] : await listPasskeys(account);
  return first ? toSignerId(first) : requireOwner(account);
}

/** What precedes the root's own bytes in an ERC-1271 signature. */
export function toSignaturePrefix({ validator, keyPrefix }: Root): Hex {
  return concat([validator, keyPrefix]);
}

async function listPasskeys({ chain, address, undeployed, validations = [] }: WalletAccount) {
  if (undeployed?.passkey) return [{ ...undeployed.passkey, index: 0 }];
  return getRootPasskeys(chain.client, address, { validations });
}
