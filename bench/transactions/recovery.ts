import { type Address, encodeAbiParameters, encodeFunctionData, keccak256, parseAbiParameters, zeroHash } from "viem";
import { type AnvilClient, addressFor, keyFor, transact } from "../../test/peers/client.js";
import { dkimVerifierAbi, emailRecoveryModuleAbi } from "../../ts/bindings/abis.js";
import { addresses } from "../../ts/bindings/addresses.js";
import {
  getEmailAcceptanceDraft,
  getEmailGuardianCommitment,
  getEnableEmailRecoveryCalls,
  prepareSocialRecovery,
  signSocialRecovery,
  toEnableSocialRecoveryCalls,
  toFinalizeSocialRecoveryCall,
  toSubmitSocialRecoveryCall,
} from "../../ts/sdk/index.js";
import { modulus, signGmailShapedHeader } from "./signedHeader.js";
import { accountWith, type Transaction } from "./transaction.js";

const GUARDIANS = ["first", "second", "third"].map((name) => keyFor(`${name} guardian`));
const INVITATION = { mode: "dkim", email: "the.first.guardian@gmail.com", code: keccak256("0x01"), weight: 1 } as const;

export const recoveryTransactions: readonly Transaction[] = [
  {
    id: "socialStart",
    title: "Social recovery: start it with two signatures",
    prepare: async (client) => (await signedRecovery(client)).start,
  },
  {
    id: "socialFinalize",
    title: "Social recovery: finalize it",
    async prepare(client) {
      const { account, start } = await signedRecovery(client);
      await transact(client, start);
      await client.increaseTime({ seconds: 3 * 86_400 });
      return toFinalizeSocialRecoveryCall({ account });
    },
  },
  {
    id: "dkimCheck",
    title: "Email recovery: the DKIM check alone",
    required: 200_000,
    async prepare() {
      const args = [zeroHash, acceptanceOf(addressFor("account"))] as const;
      const data = encodeFunctionData({ abi: dkimVerifierAbi, functionName: "verifyEmail", args });
      return { to: addresses.dkimVerifier, data };
    },
  },
  {
    id: "emailAcceptance",
    title: "Email recovery: a guardian's acceptance, with that check",
    async prepare(client) {
      const { address } = await accountWith(client, (account) =>
        getEnableEmailRecoveryCalls(client, {
          account,
          invitations: [{ ...INVITATION, commitment: getEmailGuardianCommitment(INVITATION) }],
          threshold: 1,
          trustedKeys: [{ domain: "gmail.com", keyHash: keccak256(modulus) }],
          acknowledgePublicAddresses: true,
        }),
      );
      const args = [address, acceptanceOf(address)] as const;
      const data = encodeFunctionData({ abi: emailRecoveryModuleAbi, functionName: "handleAcceptance", args });
      return { to: addresses.emailRecovery, data };
    },
  },
];

async function signedRecovery(client: AnvilClient) {
  const guardians = GUARDIANS.map(({ address }) => address);
  const { address: account } = await accountWith(client, (account) =>
    toEnableSocialRecoveryCalls({ account, guardians, threshold: 2 }),
  );
  const request = await prepareSocialRecovery(client, { account, newOwner: addressFor("new owner") });
  const signatures = await Promise.all(GUARDIANS.slice(1).map((guardian) => signSocialRecovery({ request, guardian })));
  return { account, start: toSubmitSocialRecoveryCall({ request, signatures, execute: true }) };
}

function acceptanceOf(account: Address) {
  const { subject } = getEmailAcceptanceDraft({ account, to: "recovery@wallet.example", code: INVITATION.code });
  return encodeAbiParameters(parseAbiParameters("(bytes header, bytes signature, bytes modulus)"), [
    signGmailShapedHeader(INVITATION.email, subject),
  ]);
}
