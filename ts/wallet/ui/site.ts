import { createContext, useContext } from "react";
import type { WalletSiteConfig } from "../../react/index.js";

export const SiteContext = createContext<WalletSiteConfig | undefined>(undefined);

export function useSite(): WalletSiteConfig {
  const site = useContext(SiteContext);
  if (!site) throw new Error("useSite needs a SiteContext above it.");
  return site;
}
