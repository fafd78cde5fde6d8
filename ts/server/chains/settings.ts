import { httpUrl, wholeNumber } from "../settings/fields.js";
import { SettingsError, type SettingsReader } from "../settings/SettingsReader.js";

export interface ChainSettings {
  id: number;
  nodeUrl: URL;
  bundlerUrl: URL;
  /** A block counts as final once this many have followed it. */
  confirmations: number;
  /** Where services start to read logs. Without it, at the head when they first run. */
  firstBlock?: number | undefined;
}

const nodePrefix = "MORTISE_NODE_URL_";
const bundlerPrefix = "MORTISE_BUNDLER_URL_";

/** A chain is served if it has a node and a bundler, each in a variable that ends in the chain's id. */
export function readChainSettings(read: SettingsReader): ChainSettings[] {
  const suffixes = [nodePrefix, bundlerPrefix].flatMap((prefix) =>
    [...read.family(prefix, httpUrl).keys()].map((suffix) => {
      if (/^[1-9]\d*$/.test(suffix) && Number(suffix) < 2 ** 32) return suffix;
      throw new SettingsError(`${prefix}${suffix} must end in a chain's id, as ${prefix}8453 does.`);
    }),
  );
  return [...new Set(suffixes)].map((id) => ({
    id: Number(id),
    nodeUrl: read.one(`${nodePrefix}${id}`, httpUrl),
    bundlerUrl: read.one(`${bundlerPrefix}${id}`, httpUrl),
    confirmations: read.one(`MORTISE_CONFIRMATIONS_${id}`, wholeNumber(0, 100_000).default(64)),
    firstBlock: read.one(`MORTISE_FIRST_BLOCK_${id}`, wholeNumber(0, Number.MAX_SAFE_INTEGER).optional()),
  }));
}
