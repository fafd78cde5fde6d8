import { and, eq, ne } from "drizzle-orm";
import type { Context } from "hono";
import { type Address, getAddress } from "viem";
import type { Database } from "../database/Database.js";
import type { Signers } from "../signer/Signers.js";
import { cookieOf, setCookies, toCookieHeader } from "./cookies.js";
import type { Cookies, Engine, Session } from "./Engine.js";
import type { Factors } from "./factors/Factors.js";
import { LoginRefusal } from "./LoginRefusal.js";
import type { SessionView } from "./schemas.js";
import { loginChosenAccounts as chosen, loginSessions } from "./tables.js";

export type { Session };

/** How long a login waits for its second factor. */
const secondFactorMs = 15 * 60_000;
const maxChosenAccounts = 100;

interface Parts {
  db: Database;
  engine(): Promise<Engine>;
  factors: Factors;
  signers: Signers;
}

/** A session with the factors that it still owes: none once it is signed in. */
type Standing = { session: Session; owed: Awaited<ReturnType<Factors["list"]>> };

/** Who a request is. The second factor is checked at each use, not at login, so no way of logging in can miss it. */
export class Sessions {
  readonly #parts: Parts;

  constructor(parts: Parts) {
    this.#parts = parts;
  }

  /** A session that has passed the first factor, and perhaps no more. */
  async find(request: Request): Promise<Session | undefined> {
    return (await this.#read(cookieOf(request)))?.session;
  }

  async requireSignedIn(request: Request): Promise<Session> {
    const standing = await this.#read(cookieOf(request));
    if (!standing) throw new LoginRefusal(401, "NOT_SIGNED_IN", "Sign in first.");
    if (standing.owed.length === 0) return standing.session;
    const message = "Enter the code from your authenticator app.";
    throw new LoginRefusal(403, "MFA_REQUIRED", message, { multiFactors: standing.owed });
  }

  describe(request: Request): Promise<SessionView> {
    return this.#describe(cookieOf(request));
  }

  /** Gives the browser a new session, and ends the one that it had. */
  async begin(context: Context, cookies: Cookies): Promise<SessionView> {
    await this.#endOwn(context.req.raw);
    setCookies(context, cookies);
    return this.#describe(toCookieHeader(cookies));
  }

  async end(context: Context): Promise<void> {
    await this.#endOwn(context.req.raw);
    setCookies(context, await (await this.#parts.engine()).signOut(cookieOf(context.req.raw)));
  }

  async endOthers({ userId, sessionId }: Pick<Session, "userId" | "sessionId">, tx = this.#parts.db): Promise<void> {
    await tx.delete(loginSessions).where(and(eq(loginSessions.userId, userId), ne(loginSessions.id, sessionId)));
  }

  /** Only a reminder for the user's own devices. It grants nothing, so ownership is not checked. */
  async chooseAccount(userId: string, chainId: number, address: Address | null): Promise<void> {
    const { db } = this.#parts;
    if (address === null) {
      await db.delete(chosen).where(and(eq(chosen.userId, userId), eq(chosen.chainId, chainId)));
      return;
    }
    if ((await db.$count(chosen, and(eq(chosen.userId, userId), ne(chosen.chainId, chainId)))) >= maxChosenAccounts) {
      throw new LoginRefusal(400, "TOO_MANY_CHAINS", `Accounts are remembered on at most ${maxChosenAccounts} chains.`);
    }
    await db
      .insert(chosen)
      .values({ userId, chainId, address })
      .onConflictDoUpdate({ target: [chosen.userId, chosen.chainId], set: { address } });
  }

  /** better-auth's own sign-out hides a failure to delete the session. */
  async #endOwn(request: Request): Promise<void> {
    const session = await this.#lookUp(cookieOf(request));
    if (session) await this.#parts.db.delete(loginSessions).where(eq(loginSessions.id, session.sessionId));
  }

  async #lookUp(cookie: string): Promise<Session | undefined> {
    return cookie ? (await this.#parts.engine()).findSession(cookie) : undefined;
  }

  async #read(cookie: string): Promise<Standing | undefined> {
    const { db, factors } = this.#parts;
    const session = await this.#lookUp(cookie);
    if (!session) return undefined;
    const multiFactors = await factors.list(session.userId);
    if (multiFactors.length === 0) {
      // The last factor may have gone since the look-up, and this session with it, while it still owed that factor.
      return (await db.$count(loginSessions, eq(loginSessions.id, session.sessionId))) > 0
        ? { session, owed: [] }
        : undefined;
    }
    if (await factors.hasPassed(session)) return { session, owed: [] };
    return Date.now() - session.createdAt.getTime() < secondFactorMs ? { session, owed: multiFactors } : undefined;
  }

  async #describe(cookie: string): Promise<SessionView> {
    const standing = await this.#read(cookie);
    if (!standing) return { status: "signedOut" };
    const { userId, email } = standing.session;
    if (standing.owed.length > 0) return { status: "mfaRequired", email, multiFactors: standing.owed };

    const rows = await this.#parts.db.select().from(chosen).where(eq(chosen.userId, userId));
    const accounts = Object.fromEntries(rows.map(({ chainId, address }) => [chainId, getAddress(address)]));
    return {
      status: "signedIn",
      user: { userId, email, address: await this.#parts.signers.addressOf(userId), accounts },
    };
  }
}
