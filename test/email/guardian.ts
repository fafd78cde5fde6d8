import type { Address, Client } from "viem";
import * as sdk from "../../ts/sdk/index.js";
import { createMailProvider } from "../support/mail.js";

const provider = createMailProvider("mail.example");
const { domain, record, resolveKey } = provider;
const from = "ann@mail.example";
const to = "recovery@wallet.example";

/** One mailbox that can recover `account` alone and with no delay. It makes calls, and sends none. */
export function createEmailGuardian(client: Client, account: Address) {
  const [invitation] = sdk.createEmailInvitations({ guardians: [from] }) as [sdk.EmailInvitation];
  const mail = ({ subject }: sdk.EmailDraft) => provider.send({ from, subject });
  return {
    settings: {
      account,
      invitations: [invitation],
      threshold: 1,
      delay: 0,
      trustedKeys: [{ domain, keyHash: sdk.parseDkimRecord(record).keyHash }],
      acknowledgePublicAddresses: true,
    },
    async accept() {
      const eml = await mail(sdk.getEmailAcceptanceDraft({ account, code: invitation.code, to }));
      return sdk.getGuardianEmailCall(client, { account, eml, resolveKey });
    },
    async vote(newOwner: sdk.RecoveryOwner) {
      const request = await sdk.prepareEmailRecovery(client, { account, newOwner });
      const eml = await mail(sdk.getEmailVoteDraft({ ...request, to }));
      return { request, call: await sdk.getGuardianEmailCall(client, { ...request, eml, resolveKey }) };
    },
  };
}
