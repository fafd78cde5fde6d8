import { type TOTP, URI } from "otpauth";
import { verifyMessage } from "viem";
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { createMortiseSigner, MfaRequiredError } from "../../../ts/sdk/index.js";
import type { LoginSettings } from "../../../ts/server/login/settings.js";
import { client, type OidcProvider, startProvider } from "./provider.js";
import { appOrigin, Browser, type LoginWorld, newEmail, startLogin } from "./world.js";

let world: LoginWorld;
let replica: LoginWorld;
let provider: OidcProvider;

// The app's own `error` must not be taken for the provider's.
const back = `${appOrigin}/back?error=mine#/home`;
const failed = (code: string) => `${appOrigin}/back?error=mine&mortise_error=${code}#/home`;

function providerVariables() {
  const { issuer } = provider;
  const variables: Record<string, string> = {
    MORTISE_OAUTH_ISSUER_ACME: issuer,
    MORTISE_OAUTH_NAME_ACME: "Acme ID",
    MORTISE_OAUTH_ISSUER_LATE: `${issuer}/`,
    MORTISE_OAUTH_AUTHORIZE_URL_PLAIN: `${issuer}/auth`,
    MORTISE_OAUTH_TOKEN_URL_PLAIN: `${issuer}/token`,
    MORTISE_OAUTH_USERINFO_URL_PLAIN: `${issuer}/me`,
    MORTISE_OAUTH_SCOPES_PLAIN: "openid email",
  };
  for (const id of ["ACME", "LATE", "PLAIN"]) {
    variables[`MORTISE_OAUTH_CLIENT_ID_${id}`] = client.id;
    variables[`MORTISE_OAUTH_CLIENT_SECRET_${id}`] = client.secret;
  }
  return variables;
}

beforeAll(async () => {
  world = await startLogin({
    async variables(url) {
      provider = await startProvider(["acme", "late", "plain"].map((id) => `${url}/auth/callback/${id}`));
      return providerVariables();
    },
  });
  const variables = { ...providerVariables(), MORTISE_LOGIN_URL: world.url };
  replica = await startLogin({ connection: world.connection, variables });
});

afterAll(async () => {
  provider?.stop();
  await replica?.stop();
  await world?.stop();
});

const visitor = () => new Browser(world.url);
const locationOf = (response: Response) => response.headers.get("location") as string;

/** Someone at the provider, by their subject. */
function person(email: string | undefined, claims: object = { email_verified: true }): string {
  const subject = `subject-${provider.people.size}`;
  provider.people.set(subject, { email, ...claims });
  return subject;
}

async function toCallback(browser: Browser, subject: string | undefined, authProviderId = "acme") {
  const { json } = await browser.call("/auth/oauth", { authProviderId, redirectUrl: back });
  return provider.authorize(browser, json.url, subject);
}

async function logIn(subject: string | undefined, authProviderId?: string) {
  const browser = visitor();
  const location = locationOf(await browser.fetch(await toCallback(browser, subject, authProviderId)));
  return { browser, location, session: await browser.session() };
}

function overrule(path: string, answer: object | "silence" | "drop") {
  provider.state.answers.set(path, answer);
  onTestFinished(() => provider.state.answers.clear());
}

function changeSettings<Settings extends object>(settings: Settings, change: Partial<Settings>) {
  const before = { ...settings };
  Object.assign(settings, change);
  onTestFinished(() => void Object.assign(settings, before));
}

describe("OAuth", () => {
  test("lists the providers, and no secret", async () => {
    expect((await visitor().call("/auth/methods")).json).toEqual({
      email: true,
      providers: [
        { id: "acme", name: "Acme ID" },
        { id: "late", name: "Late" },
        { id: "plain", name: "Plain" },
      ],
    });
  });

  test.each(["acme", "plain"])("%s signs up, knows the user by subject after that, and keeps no token", async (id) => {
    const email = newEmail();
    const subject = person(email.toUpperCase());
    const { location, session } = await logIn(subject, id);
    expect([location, session.status, session.user.email]).toEqual([back, "signedIn", email]);
    expect(await (await world.signIn(email)).session()).toEqual(session);

    provider.people.set(subject, { email: newEmail(), email_verified: true });
    expect((await logIn(subject, id)).session).toEqual(session);
    const { rows } = await world.connection.executeSql(
      "select coalesce(access_token, refresh_token, id_token) as token from login_identities where account_id = $1",
      [subject],
    );
    expect(rows).toEqual([{ token: null }]);
  });

  test("joins an existing user by a verified address, and may end on another replica", async () => {
    const email = newEmail();
    const session = await (await world.signIn(email)).session();
    const browser = visitor();
    const callback = await toCallback(browser, person(email));
    expect(locationOf(await browser.fetch(callback.replace(world.url, replica.url)))).toBe(back);
    expect(await browser.session()).toEqual(session);
  });

  test("OTP-2: an unverified address neither joins nor makes a user, and is refused alike either way", async () => {
    const [known, unknown] = [`k${newEmail()}`, newEmail()];
    await world.signIn(known);
    for (const subject of [
      person(known, { email_verified: false }),
      person(known, { email_verified: "false" }),
      person(known, {}),
      person(known.replace("k", "\u212A")),
      person(unknown, { email_verified: false }),
      person(undefined),
    ]) {
      const refused = { location: failed("EMAIL_NOT_VERIFIED"), session: { status: "signedOut" } };
      expect(await logIn(subject)).toMatchObject(refused);
    }
    const { rows } = await world.connection.executeSql("select id from login_users where email = $1", [unknown]);
    expect(rows).toEqual([]);
  });

  test("a callback works once, in the browser that began it, for its own provider", async () => {
    const [browser, other] = [visitor(), visitor()];
    const callback = await toCallback(browser, person(newEmail()));
    expect(locationOf(await other.fetch(callback))).toBe(failed("INVALID_STATE"));
    expect(locationOf(await browser.fetch(callback.replace("/acme", "/plain")))).toBe(failed("INVALID_STATE"));
    const { cookie } = browser;
    expect(locationOf(await browser.fetch(callback))).toBe(back);

    const replayed = locationOf(await other.fetch(callback, { headers: { cookie } }));
    expect(replayed).toBe(`${world.url}/auth/done?mortise_error=INVALID_STATE`);
    expect(await (await other.fetch(replayed)).text()).toContain("did not finish");
    expect(await other.session()).toEqual({ status: "signedOut" });
  });

  test("a cancelled login, a bad code and an ID token for another login come back as errors", async () => {
    expect((await logIn(undefined)).location).toBe(failed("ACCESS_DENIED"));
    const subject = person(newEmail());
    const browser = visitor();
    const badCode = (await toCallback(browser, subject)).replace("code=", "code=x");
    expect(locationOf(await browser.fetch(badCode))).toBe(failed("OAUTH_FAILED"));

    const { json } = await browser.call("/auth/oauth", { authProviderId: "acme", redirectUrl: back });
    const otherNonce = await provider.authorize(browser, json.url.replace("nonce=", "nonce=x"), subject);
    expect(locationOf(await browser.fetch(otherNonce))).toBe(failed("OAUTH_FAILED"));
    expect(await browser.session()).toEqual({ status: "signedOut" });
  });

  test("an unknown provider and a foreign redirect target are refused", async () => {
    const begin = async (body: object) => (await visitor().call("/auth/oauth", body)).json.code;
    expect(await begin({ authProviderId: "nobody" })).toBe("UNKNOWN_PROVIDER");
    expect(await begin({ authProviderId: "acme", redirectUrl: "https://other.example" })).toBe("REDIRECT_NOT_ALLOWED");
    const browser = await world.signIn();
    expect((await browser.fetch("/auth/second-factor?redirectUrl=https://other.example")).status).toBe(400);
  });

  test("a provider that is down holds up no other login, and works when it is back", async () => {
    provider.state.isDown = true;
    const { status, json } = await visitor().call("/auth/oauth", { authProviderId: "late" });
    await world.signIn().finally(() => Object.assign(provider.state, { isDown: false }));
    expect([status, json.code]).toEqual([502, "PROVIDER_UNAVAILABLE"]);
    expect((await logIn(person(newEmail()), "late")).session.status).toBe("signedIn");
  });

  test.each([
    ["/token", "silence"],
    ["/me", "silence"],
    ["/me", "drop"],
  ] as const)("a provider's %s that answers with %s sends the user back to the app", async (path, answer) => {
    const browser = visitor();
    const callback = await toCallback(browser, person(newEmail()));
    overrule(path, answer);
    changeSettings(world.backend.settings, { upstreamTimeoutMs: 300 });
    const response = await browser.fetch(callback, { signal: AbortSignal.timeout(8000) });
    expect(locationOf(response)).toBe(failed("OAUTH_FAILED"));
    expect(await browser.session()).toEqual({ status: "signedOut" });
  });

  test("an OpenID provider that sends no ID token signs nobody in", async () => {
    overrule("/token", { access_token: "a-token", token_type: "Bearer" });
    overrule("/me", { sub: "no-id-token", email: newEmail(), email_verified: true });
    expect(await logIn(person(undefined))).toMatchObject({
      location: failed("OAUTH_FAILED"),
      session: { status: "signedOut" },
    });
    expect((await logIn(person(undefined), "plain")).session.status).toBe("signedIn");
  });

  test("a subject that could stand for two people is refused", async () => {
    const logInAs = (id: unknown) => {
      overrule("/me", { id, email: newEmail(), email_verified: true });
      return logIn(person(undefined), "plain");
    };
    for (const id of [2 ** 53, { value: 1 }, true, null]) {
      expect((await logInAs(id)).location, String(id)).toBe(failed("OAUTH_FAILED"));
    }
    const { session } = await logInAs(2 ** 53 - 1);
    expect(session.status).toBe("signedIn");
    expect((await logInAs(String(2 ** 53 - 1))).session).toEqual(session);
  });

  test("metadata that names another issuer, or any URL that is not https, is not used", async () => {
    const path = "/.well-known/openid-configuration";
    const discovery = (await (await fetch(provider.issuer + path)).json()) as object;
    // The replica has not yet met this provider.
    const begin = () => visitor().call(`${replica.url}/auth/oauth`, { authProviderId: "late" });
    for (const [field, url] of [
      ["authorization_endpoint", "javascript:void(0)//"],
      ["authorization_endpoint", "http://id.wallet.example/auth"],
      ["token_endpoint", "http://id.wallet.example/token"],
      ["userinfo_endpoint", "http://id.wallet.example/me"],
      ["jwks_uri", "http://id.wallet.example/jwks"],
      ["issuer", `${provider.issuer}/tenant`],
    ] as const) {
      overrule(path, { ...discovery, [field]: url });
      expect((await begin()).json, field).toMatchObject({ code: "PROVIDER_UNAVAILABLE" });
    }
    provider.state.answers.clear();
    expect((await begin()).json.url).toContain(provider.issuer);
  });

  test("a client can begin only so many logins, since each is stored", async () => {
    await world.connection.executeSql("delete from login_counters");
    changeSettings(world.backend.settings.login as LoginSettings, { mailsPerClient: 1 });
    const codes = [];
    for (let count = 0; count < 11; count++) {
      codes.push((await visitor().call("/auth/oauth", { authProviderId: "acme" })).json.code);
    }
    expect(codes).toEqual([...Array(10).fill(undefined), "TOO_MANY_ATTEMPTS"]);
  });
});

describe("with an authenticator, through the SDK", () => {
  const signerIn = (browser: Browser) =>
    createMortiseSigner({ url: world.url, fetch: browser.fetch, pollingInterval: 20 });

  async function enrol() {
    const email = newEmail();
    const signer = signerIn(await world.signIn(email));
    const { address } = await signer.getAuthDetails();
    const { multiFactorId, multiFactorTotpUrl } = await signer.addMFA({ multiFactorType: "totp" });
    const totp = URI.parse(multiFactorTotpUrl) as TOTP;
    const { backupCodes = [] } = await signer.verifyMfa({ multiFactorId, multiFactorCode: totp.generate() });
    // Enrolment has used this step's code.
    const nextCode = () => totp.generate({ timestamp: Date.now() + 30_000 });
    const browser = visitor();
    return { email, address, multiFactorId, nextCode, backupCodes, browser, signer: signerIn(browser) };
  }

  async function expectLockedOut(browser: Browser) {
    expect(Object.keys(await browser.session())).toEqual(["status", "email", "multiFactors"]);
    for (const [path, body] of Object.entries({
      "/auth/signer/sign": { hash: `0x${"11".repeat(32)}` },
      "/auth/signer/export": {},
      "/auth/mfa/add": { multiFactorType: "totp" },
      "/auth/account": { chainId: 1, address: null },
      "/auth/logout": { everywhere: true },
    })) {
      expect((await browser.call(path, body)).json.code, path).toBe("MFA_REQUIRED");
    }
  }

  async function expectToSign({ signer, address }: Awaited<ReturnType<typeof enrol>>) {
    const signature = await signer.toViemAccount().signMessage({ message: "hello" });
    expect(await verifyMessage({ address, message: "hello", signature })).toBe(true);
  }

  test("a mailed code demands the second factor", async () => {
    const user = await enrol();
    const { signer, email } = user;
    const login = signer.authenticate({ type: "email", email, emailMode: "otp" });
    const otpCode = await world.readCode(email);
    await expect(signer.authenticate({ type: "otp", otpCode })).rejects.toThrow(MfaRequiredError);
    await expectLockedOut(user.browser);

    await signer.validateMultiFactors({ multiFactorCode: user.nextCode() });
    expect((await login).email).toBe(email);
    await expectToSign(user);
  });

  test("a mailed link demands the second factor", async () => {
    const user = await enrol();
    const { signer, email, multiFactorId } = user;
    const parameters = { type: "email", email, emailMode: "magicLink" } as const;
    const login = signer.authenticate(parameters);
    await user.browser.submit(await world.readLink(email));
    await expect(login).rejects.toThrow(MfaRequiredError);
    await expectLockedOut(user.browser);

    await signer.authenticate({ ...parameters, multiFactors: [{ multiFactorId, multiFactorCode: user.nextCode() }] });
    await expectToSign(user);
  });

  test("OAuth demands the second factor, on the server's page", async () => {
    const user = await enrol();
    const { signer, browser } = user;
    // Stands for the page's window. The popup's part is played below.
    const popup = { closed: false, close() {}, location: { href: "" } };
    vi.stubGlobal("window", { open: () => popup, location: new URL(back) });
    onTestFinished(() => void vi.unstubAllGlobals());
    const login = signer.authenticate({ type: "oauth", authProviderId: "acme", mode: "popup", redirectUrl: back });
    await vi.waitFor(() => expect(popup.location.href).toContain(provider.issuer), 30_000);

    const page = locationOf(
      await browser.fetch(await provider.authorize(browser, popup.location.href, person(user.email))),
    );
    expect(await (await browser.fetch(page)).text()).toContain("authenticator app");
    await expectLockedOut(browser);
    const wrong = await browser.submit(page, { multiFactorCode: "<b>" });
    expect([wrong.status, await wrong.text()]).toEqual([400, expect.stringContaining('role="alert"')]);
    await expectLockedOut(browser);

    const multiFactorCode = user.nextCode().replace(/^.../, "$& ");
    expect(locationOf(await browser.submit(page, { multiFactorCode }))).toBe(back);
    expect((await login).email).toBe(user.email);
    await expectToSign(user);
  });

  test("OAuth demands it also of a user who goes around that page", async () => {
    const user = await enrol();
    const { browser } = await logIn(person(user.email));
    const signer = signerIn(browser);
    await expect(signer.getAuthDetails()).rejects.toThrow(MfaRequiredError);
    await signer.validateMultiFactors({ multiFactorCode: user.backupCodes[0] as string });
    await expectToSign({ ...user, signer });
  });

  test("a login waits 15 minutes for its second factor", async () => {
    const user = await enrol();
    const { browser, location } = await logIn(person(user.email));
    await world.connection.executeSql("update login_sessions set created_at = created_at - interval '15 minutes'");
    expect(await browser.session()).toEqual({ status: "signedOut" });
    const late = await browser.submit(location, { multiFactorCode: user.nextCode() });
    expect(locationOf(late)).toBe(failed("NOT_SIGNED_IN"));
  });
});
