import { z } from "zod";
import { httpUrl, listOf } from "../settings/fields.js";
import { SettingsError, type SettingsReader } from "../settings/SettingsReader.js";
import { defaultMethods } from "./defaultMethods.js";

export interface ProxySettings {
  /** Serves every chain that has no URL of its own. */
  fallbackUrl: URL | undefined;
  /** By the result of `toChainName`. */
  chainUrls: ReadonlyMap<string, URL>;
  methods: ReadonlySet<string>;
}

const chainPrefix = "ALCHEMY_API_URL_";

export const chainPattern = /^[A-Za-z0-9_-]{1,64}$/;

const method = z.string().regex(/^[\w.]+$/, "must be a list of whole method names, such as default,debug_traceCall");

/** One spelling for a header's `base-mainnet` and a variable's `BASE_MAINNET`. */
export function toChainName(text: string): string {
  return text.toLowerCase().replaceAll("_", "-");
}

export function readProxySettings(read: SettingsReader): ProxySettings {
  const chainUrls = new Map<string, URL>();
  for (const [suffix, url] of read.family(chainPrefix, httpUrl)) {
    if (!chainPattern.test(suffix) || chainUrls.has(toChainName(suffix))) {
      throw new SettingsError(`${chainPrefix}${suffix} must end in a chain's name that no other variable has.`);
    }
    chainUrls.set(toChainName(suffix), url);
  }
  const methods = read.one("MORTISE_RPC_METHODS", listOf(method).default(["default"]));
  return {
    fallbackUrl: read.one("ALCHEMY_API_URL", httpUrl.optional()),
    chainUrls,
    methods: new Set(methods.flatMap((name) => (name === "default" ? defaultMethods : name))),
  };
}
