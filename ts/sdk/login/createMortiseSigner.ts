import type { Address, Hex, LocalAccount } from "viem";
import { connectLogin, type LoginConnection } from "./connectLogin.js";
import { LoginError } from "./errors.js";
import { LoginFlow, notSignedIn, toUser } from "./LoginFlow.js";
import { takeRedirectError } from "./page.js";
import { SessionStore } from "./SessionStore.js";
import { toRemoteAccount } from "./toRemoteAccount.js";
import type {
  AddMfaParameters,
  AddMfaResult,
  AuthenticateParameters,
  LoginMethods,
  LoginSession,
  MfaAnswer,
  MfaFactor,
  MfaFactors,
  MfaProof,
  RemoveMfaParameters,
  SendEmailParameters,
  SignerState,
  User,
  VerifyMfaParameters,
  VerifyMfaResult,
} from "./types.js";

export type MortiseSignerConfig = LoginConnection & {
  /** How often to ask whether a login has ended in another tab, in milliseconds. Defaults to 1,500. */
  pollingInterval?: number | undefined;
};

export type MortiseSigner = {
  /**
   * Resolves when the user is signed in, here or in another tab. It need not be awaited: the state tells the same.
   * @throws MfaRequiredError once a code or a link has passed and a second factor is due. An email call in `otp` mode
   * waits through that step, since the call with the code reports it.
   */
  authenticate(parameters: AuthenticateParameters): Promise<User>;
  /** Starts an email login, and resolves once the mail is on its way. */
  sendEmail(parameters: SendEmailParameters): Promise<void>;
  validateMultiFactors(answer: MfaAnswer): Promise<User>;
  addMFA(parameters: AddMfaParameters): Promise<AddMfaResult>;
  addMfa(parameters: AddMfaParameters): Promise<AddMfaResult>;
  verifyMfa(parameters: VerifyMfaParameters): Promise<VerifyMfaResult>;
  removeMfa(parameters: RemoveMfaParameters): Promise<{ multiFactors: MfaFactor[] }>;
  getMfaFactors(): Promise<MfaFactors>;
  /** The earlier codes stop working. */
  createBackupCodes(proof?: MfaProof): Promise<{ backupCodes: string[] }>;
  /** Asks the server who is signed in, and throws if nobody is. */
  getAuthDetails(): Promise<User>;
  getAddress(): Promise<Address>;
  getMethods(): Promise<LoginMethods>;
  /** Remembers which account the user opens on a chain. `null` goes back to their key's own. */
  setAccount(parameters: { chainId: number; address: Address | null }): Promise<User>;
  exportPrivateKey(proof?: MfaProof): Promise<Hex>;
  /** The signed-in user's key, as an owner for `toMortiseAccount`. Each signature is a request to the server. */
  toViemAccount(): LocalAccount;
  /** Also cancels a login under way. */
  disconnect(parameters?: { everywhere?: boolean | undefined }): Promise<void>;
  /** Loads the session. A failure is left in the state's `error`. */
  refresh(): Promise<SignerState>;
  getState(): SignerState;
  subscribe(listener: (state: SignerState) => void): () => void;
};

const codesOfLostSession = ["NOT_SIGNED_IN", "MFA_REQUIRED", "SIGNER_CHANGED"];

/** A user's login at a Mortise server, and the key that the server keeps for them. It sends nothing until it is used. */
export function createMortiseSigner({ pollingInterval = 1500, ...connection }: MortiseSignerConfig): MortiseSigner {
  const { base, call } = connectLogin(connection);
  const store = new SessionStore(call);
  const flow = new LoginFlow({ store, call, base, pollingInterval });
  const load = () => store.inTurn(() => store.load());
  let account: LocalAccount | undefined;

  /** A refusal may be the first news that the session has ended. */
  async function callSignedIn<result>(path: string, body?: object): Promise<result> {
    try {
      return await call<result>(path, body);
    } catch (error) {
      if (error instanceof LoginError && codesOfLostSession.includes(error.code)) await load().catch(() => {});
      throw error;
    }
  }

  const addMfa = (parameters: AddMfaParameters) => callSignedIn<AddMfaResult>("/mfa/add", parameters);
  const getAuthDetails = async () => toUser(await load());

  return {
    authenticate(parameters) {
      const login = flow.authenticate(parameters);
      login.catch(() => {});
      return login;
    },
    sendEmail: (parameters) => flow.sendEmail(parameters),
    validateMultiFactors: (answer) => flow.validate(answer),
    addMFA: addMfa,
    addMfa,
    verifyMfa: (parameters) => callSignedIn("/mfa/verify", parameters),
    removeMfa: (parameters) => callSignedIn("/mfa/remove", parameters),
    getMfaFactors: () => callSignedIn("/mfa"),
    createBackupCodes: (proof = {}) => callSignedIn("/mfa/backup-codes", proof),
    getAuthDetails,
    getAddress: async () => (await getAuthDetails()).address,
    getMethods: () => call("/methods"),
    async setAccount({ chainId, address }) {
      await callSignedIn<LoginSession>("/account", { chainId, address });
      return getAuthDetails();
    },
    async exportPrivateKey(proof = {}) {
      const body = { ...proof, address: store.state.user?.address };
      return (await callSignedIn<{ privateKey: Hex }>("/signer/export", body)).privateKey;
    },
    toViemAccount() {
      const address = store.state.user?.address;
      if (!address) throw notSignedIn();
      if (account?.address === address) return account;
      // With the address, the server refuses if another tab has since signed in as someone else.
      const sign = async (hash: Hex) =>
        (await callSignedIn<{ signature: Hex }>("/signer/sign", { hash, address })).signature;
      account = toRemoteAccount(address, sign);
      return account;
    },
    disconnect: ({ everywhere } = {}) => flow.disconnect(everywhere),
    async refresh() {
      try {
        await load();
        const error = takeRedirectError();
        if (error || store.state.error?.code === "UNREACHABLE") store.update({ error });
      } catch (error) {
        if (!(error instanceof LoginError)) throw error;
        store.update({ error, ...(store.state.status === "INITIALIZING" && { status: "DISCONNECTED" }) });
      }
      return store.state;
    },
    getState: () => store.state,
    subscribe: (listener) => store.subscribe(listener),
  };
}
