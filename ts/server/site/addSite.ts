import type { WalletSiteConfig } from "../../sdk/site/config.js";
import type { Backend } from "../backend.js";
import { refuse, reply } from "../http/replies.js";
import type { Policies } from "../policies/Policies.js";
import type { App } from "../shell.js";
import { SiteFiles } from "./SiteFiles.js";
import { sendFile } from "./sendFile.js";
import type { SiteSettings } from "./settings.js";
import { walletFolder } from "./walletFolder.cjs";

export interface Site {
  /** Turns the wallet on, for a program that has its API key only once the server is open. */
  show(settings: SiteSettings): void;
}

const notFound = () => refuse(404, "Not found");

/** Serves the wallet at `/`, once it has settings. */
export function addSite(
  app: App,
  { settings }: Pick<Backend, "settings">,
  policies: Pick<Policies, "get">,
  folder: string = walletFolder,
): Site {
  const files = new SiteFiles(folder);
  let site = settings.site;

  app.get("/", async ({ req }) => {
    if (!site) return notFound();
    const page = await files.find("index.html");
    return page ? sendFile(req.raw, page, false) : refuse(503, "The wallet is not built. Run `npm run build`.");
  });

  for (const route of ["/assets/:name", "/favicon.svg", "/licenses.txt"]) {
    app.get(route, async ({ req }) => {
      const file = site && (await files.find(req.path.slice(1)));
      return file ? sendFile(req.raw, file, route.startsWith("/assets/")) : notFound();
    });
  }

  app.get("/wallet/config.json", async () => {
    if (!site) return notFound();
    const policy = site.policyId ? await policies.get(site.policyId) : undefined;
    const gasTokens = policy?.rules.tokens?.map(({ address }) => address.toLowerCase()) ?? [];
    const paysGas = (token: string) => site?.tokenPaymaster !== undefined && gasTokens.includes(token.toLowerCase());
    const config: WalletSiteConfig = {
      ...site,
      tokens: site.tokens.map((token) => ({ ...token, paysGas: paysGas(token.address) })),
      recoveryAlerts: settings.recovery.alerts,
    };
    return reply(200, JSON.stringify(config));
  });

  return {
    show(given) {
      site = given;
    },
  };
}
