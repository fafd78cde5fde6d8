import "./styles/base.css";
import "./styles/controls.css";
import "./styles/surfaces.css";
import { createRoot } from "react-dom/client";
import { defineChain } from "viem";
import { createConfig, MortiseProvider, type WalletSiteConfig } from "../react/index.js";
import { App } from "./frame/App.js";
import { PlainFrame } from "./frame/PlainFrame.js";
import { ErrorNotice, Page } from "./ui/index.js";
import { SiteContext } from "./ui/site.js";

async function loadWallet() {
  const response = await fetch("/wallet/config.json");
  if (!response.ok) throw new Error(`The server answered with status ${response.status}.`);
  const site: WalletSiteConfig = await response.json();
  const { apiKey, policyId, tokenPaymaster } = site;
  const url = window.location.origin;
  const chain = defineChain({ ...site.chain, rpcUrls: { default: { http: [`${url}/v2/${apiKey}`] } } });
  // A local chain answers at once, and asking it costs nothing.
  const pollingInterval = site.dev ? 1000 : undefined;
  return (
    <SiteContext value={site}>
      <MortiseProvider config={createConfig({ url, apiKey, chain, policyId, tokenPaymaster, pollingInterval })}>
        <App />
      </MortiseProvider>
    </SiteContext>
  );
}

function showFailure(error: unknown) {
  return (
    <PlainFrame>
      <Page title="The wallet could not start" intro="Your money is not affected.">
        <ErrorNotice error={error} onRetry={() => window.location.reload()} />
      </Page>
    </PlainFrame>
  );
}

const container = document.getElementById("root");
if (!container) throw new Error("index.html has no #root.");
const root = createRoot(container);
void loadWallet()
  .catch(showFailure)
  .then((screen) => root.render(screen));
