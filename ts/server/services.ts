import type { Backend } from "./backend.js";
import { addEmailRelayer } from "./emailRecovery/addEmailRelayer.js";
import { addKeeper } from "./keeper/addKeeper.js";
import { requireAdmin } from "./keys/authenticate.js";
import { addKeyRoutes } from "./keys/routes.js";
import { addLogin } from "./login/addLogin.js";
import { addMail } from "./mail/addMail.js";
import { addPolicies } from "./policies/routes.js";
import { addPrices } from "./prices/addPrices.js";
import { addRecovery } from "./recovery/addRecovery.js";
import { addSender } from "./sender/addSender.js";
import type { App } from "./shell.js";
import { addSite } from "./site/addSite.js";
import { addSolana } from "./solana/addSolana.js";
import { addSponsor } from "./sponsorship/addSponsor.js";
import { addMasterKeyRoutes } from "./vault/routes.js";
import { addCalls } from "./wallet/calls/addCalls.js";
import { addWallet } from "./wallet/prepare/methods.js";
import { UserWebhooks } from "./webhooks/UserWebhooks.js";

/** Adds each service's routes, methods and jobs. A service comes after those that it uses. */
export function addServices(app: App, backend: Backend) {
  app.use("/admin/*", requireAdmin(backend.settings.adminKey));
  addKeyRoutes(app, backend.keys);
  addMasterKeyRoutes(app, backend);
  const mail = addMail(app, backend);
  const login = addLogin(app, backend);
  const webhooks = new UserWebhooks(backend);
  const policies = addPolicies(app, backend);
  const sponsor = addSponsor(backend, policies);
  const sender = addSender(backend);
  addRecovery(app, backend, { sender, mail, webhooks });
  const prices = addPrices(app, backend, sender);
  addKeeper(app, backend, { sender, prices });
  addEmailRelayer(app, backend, mail, sender);
  addSolana(backend, policies, prices);
  const calls = addCalls(backend, sender);
  addWallet({ ...backend, calls, sponsor });
  const site = addSite(app, backend, policies);

  return { mail, login, webhooks, policies, sponsor, sender, calls, site, prices };
}

export type Services = ReturnType<typeof addServices>;
