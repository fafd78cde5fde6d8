import { settingNames } from "../../server/settings/parseSettings.js";
import { SettingsError, type Variables } from "../../server/settings/SettingsReader.js";
import { developmentKey } from "../chain/developmentKeys.js";

/** Anvil funds ten accounts of the mnemonic, and Hardhat twenty. */
const publishedKeys = 20;
let keyDigits: string[] | undefined;

/** Looks in every variable that the server reads or that bears its prefix, so a new setting is covered unasked. */
export function refuseDevelopmentKeys(variables: Variables): void {
  const names = [...Object.keys(variables).filter((name) => name.startsWith("MORTISE_")), ...settingNames(variables)];
  const name = names.find((candidate) => holdsDevelopmentKey(variables[candidate]?.toLowerCase() ?? ""));
  if (name) {
    throw new SettingsError(`${name} holds a public development key, which anyone can use. Give it a key of your own.`);
  }
}

function holdsDevelopmentKey(text: string): boolean {
  if (/(test\s+){11}junk/.test(text)) return true;
  // Deriving the keys is slow, so it waits for something that looks like one.
  if (!/[0-9a-f]{64}/.test(text)) return false;
  keyDigits ??= Array.from({ length: publishedKeys }, (_, index) => developmentKey(index).slice(2));
  return keyDigits.some((digits) => text.includes(digits));
}
