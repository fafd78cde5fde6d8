import type { Hex } from "viem";
import { privateKeyToAddress } from "viem/accounts";
import { parseSettings, settingNames } from "../../server/settings/parseSettings.js";
import { SettingsError, type Variables } from "../../server/settings/SettingsReader.js";
import { developmentKey } from "../chain/developmentKeys.js";

/** Anvil funds ten accounts of the mnemonic, and Hardhat twenty. */
const publishedKeys = 20;
const localChainId = 31_337;
let keys: Hex[] | undefined;

/** Looks in every variable that the server reads or that bears its prefix, so a new setting is covered unasked. */
export function refuseDevelopmentKeys(variables: Variables): void {
  const names = [...Object.keys(variables).filter((name) => name.startsWith("MORTISE_")), ...settingNames(variables)];
  const name = names.find((candidate) => holdsDevelopmentKey(variables[candidate]?.toLowerCase() ?? ""));
  if (name) {
    throw new SettingsError(`${name} holds a public development key, which anyone can use. Give it a key of your own.`);
  }

  const { chains, sponsorship } = parseSettings(variables);
  const owner = chains.some(({ id }) => id !== localChainId) && sponsorship?.owner;
  if (owner && getKeys().some((key) => privateKeyToAddress(key) === owner)) {
    throw new SettingsError(
      "MORTISE_PAYMASTER_OWNER is a public development account, so anyone could withdraw the deposit. Name your own.",
    );
  }
}

function getKeys(): Hex[] {
  keys ??= Array.from({ length: publishedKeys }, (_, index) => developmentKey(index));
  return keys;
}

function holdsDevelopmentKey(text: string): boolean {
  if (/(test\s+){11}junk/.test(text)) return true;
  // Deriving the keys is slow, so it waits for something that looks like one.
  if (!/[0-9a-f]{64}/.test(text)) return false;
  return getKeys().some((key) => text.includes(key.slice(2)));
}
