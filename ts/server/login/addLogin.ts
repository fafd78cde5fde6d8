import type { Backend } from "../backend.js";
import { SettingsError } from "../settings/SettingsReader.js";
import type { App } from "../shell.js";
import { addSignerRoutes } from "../signer/routes.js";
import { Signers } from "../signer/Signers.js";
import type { LoginContext } from "./context.js";
import { loadEngine } from "./Engine.js";
import { LoginMail } from "./email/LoginMail.js";
import { addLinkPage } from "./email/linkPage.js";
import { addEmailRoutes } from "./email/routes.js";
import { Factors } from "./factors/Factors.js";
import { addFactorRoutes } from "./factors/routes.js";
import { Limits } from "./Limits.js";
import { LoginSecret } from "./LoginSecret.js";
import { Origins } from "./Origins.js";
import { addOAuthRoutes } from "./oauth/routes.js";
import { addSecondFactorPage } from "./oauth/secondFactorPage.js";
import { once } from "./once.js";
import { prune } from "./prune.js";
import { Sessions } from "./Sessions.js";
import { addSessionRoutes } from "./sessionRoutes.js";

/** Everything under `/auth`. Undefined while login is off. */
export function addLogin(app: App, backend: Backend) {
  const { db, jobs, vault } = backend;
  const { login: settings, mail: mailSettings } = backend.settings;
  if (!settings) return undefined;
  if (!vault) throw new SettingsError("MORTISE_MASTER_KEYS is not set, and MORTISE_LOGIN_URL needs it.");

  const factors = new Factors({ db, vault, issuer: settings.name });
  const signers = new Signers(db, vault);
  const secret = new LoginSecret(db, vault);
  const engine = once(() => loadEngine({ backend, settings, secret }));
  const sessions = new Sessions({ db, engine, factors, signers });
  const mail = mailSettings.outgoing && new LoginMail(backend, mailSettings.outgoing, secret, settings.name);
  const origins = new Origins(settings);
  const limits = new Limits(db, secret);
  const login: LoginContext = { backend, settings, secret, engine, origins, limits, sessions, factors, mail };

  addSessionRoutes(app, login);
  addEmailRoutes(app, login);
  addLinkPage(app, login);
  addOAuthRoutes(app, login);
  addSecondFactorPage(app, login);
  addFactorRoutes(app, { sessions, factors });
  addSignerRoutes(app, { sessions, factors, signers });
  jobs.repeat("login-prune", () => prune(db), 600_000);

  return { sessions, factors, signers, close: async () => mail?.close() };
}
