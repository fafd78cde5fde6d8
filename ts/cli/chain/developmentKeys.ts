import { type Hex, toHex } from "viem";
import { type HDKey, mnemonicToAccount } from "viem/accounts";

/** Anvil's default mnemonic. Everyone knows these keys: they are for local chains only. */
const mnemonic = `${"test ".repeat(11)}junk`;
/** Stretching the mnemonic is slow, and a start needs a dozen keys. */
let parent: HDKey | undefined;

/** The private key of one of its accounts. Anvil funds the first ten. */
export function developmentKey(addressIndex: number): Hex {
  parent ??= mnemonicToAccount(mnemonic, { path: "m/44'/60'/0'/0" }).getHdKey();
  const { privateKey } = parent.deriveChild(addressIndex);
  if (!privateKey) throw new Error("A key derived from a mnemonic has a private half.");
  return toHex(privateKey);
}

/** The stack sends from the last accounts, so that its nonces never race those of a user of the first ones. */
export const keyIndexes = {
  deployer: 6,
  bundlerUtility: 7,
  bundlerExecutors: [8, 9],
  paymasterSigner: 10,
  relayer: 11,
} as const;
