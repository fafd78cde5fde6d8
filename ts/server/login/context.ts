import type { Engine, EngineOptions } from "./Engine.js";
import type { LoginMail } from "./email/LoginMail.js";
import type { Factors } from "./factors/Factors.js";
import type { Limits } from "./Limits.js";
import type { Origins } from "./Origins.js";
import type { Sessions } from "./Sessions.js";

/** What the routes of login share. */
export interface LoginContext extends EngineOptions {
  engine(): Promise<Engine>;
  origins: Origins;
  limits: Limits;
  sessions: Sessions;
  factors: Factors;
  /** Undefined if the server sends no mail. */
  mail: LoginMail | undefined;
}
