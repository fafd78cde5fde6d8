import type { Address } from "viem";
import {
  formatRecoveryOwner,
  useGuardians,
  useRecovery,
  useRecoveryAttempt,
  useSignerStatus,
} from "../../../react/index.js";
import {
  AddressText,
  Button,
  Card,
  CopyButton,
  LinkButton,
  Loading,
  Notice,
  navigate,
  Page,
  parseAddress,
  QueryView,
  useRoute,
  useSite,
} from "../../ui/index.js";
import { AskGroup } from "./AskGroup.js";
import { NameAccount } from "./NameAccount.js";
import { NewKeyCard } from "./NewKeyCard.js";
import { KeyText } from "./parts.js";
import { Recovered } from "./Recovered.js";

/** The account is kept in the address bar, so that it outlasts a reload and the sign-in with a new key. */
export default function Recover() {
  const { chain } = useSite();
  const { params } = useRoute();
  const attempt = useRecoveryAttempt();
  const named = parseAddress(params.get("account") ?? "", chain.id);
  const fallback = params.has("account") ? undefined : attempt?.account;
  const account = named.kind === "address" ? named.address : fallback;
  if (account) return <RecoverAccount key={account} account={account} />;
  return (
    <Page
      title="Recover an account"
      intro="Lost your passkey or your email? If your account has guardians, they can give it a new key. Your address and your money stay as they are."
    >
      <NameAccount onNamed={(address) => navigate(`/recover?account=${address}`)} />
    </Page>
  );
}

function RecoverAccount({ account }: { account: Address }) {
  const { isConnected } = useSignerStatus();
  const guardians = useGuardians({ account });
  const { progress, forget } = useRecovery({ account });
  if (progress.isLoading) return <Loading />;
  if (progress.data?.isOwner) return <Recovered account={account} />;

  return (
    <Page title="Recover an account">
      <Card title="The account" actions={<LinkButton href="#/recover?account=">Choose another</LinkButton>}>
        <p className="well">
          <AddressText address={account} full />
        </p>
      </Card>
      <QueryView query={guardians}>
        {({ email, wallet }) => {
          if (!email?.canRecover && !wallet) return <NoGuardians hasInvited={email !== undefined} />;
          if (!isConnected) return <NewKeyCard account={account} />;
          return (
            <QueryView query={progress}>
              {({ newOwner, ...asked }) => (
                <>
                  {email?.canRecover && wallet && <Notice>Either group is enough by itself.</Notice>}
                  {email?.canRecover && <AskGroup account={account} group={email} progress={asked.email} />}
                  {wallet && <AskGroup account={account} group={wallet} progress={asked.wallet} />}
                  <Card title="Your new key" actions={<CopyButton text={formatRecoveryOwner(newOwner)} />}>
                    <p className="muted">
                      Call or meet your guardians, and check that they see this same key. That is how they know that the
                      request is yours. It is no secret.
                    </p>
                    <p className="well">
                      <KeyText owner={newOwner} />
                    </p>
                    <p className="muted small">
                      It belongs to the way you are signed in now. To use another, sign out and come back here.
                    </p>
                  </Card>
                </>
              )}
            </QueryView>
          );
        }}
      </QueryView>
      {(progress.data?.email || progress.data?.wallet) && (
        <div className="actions">
          <Button onClick={forget}>Forget this recovery</Button>
          <span className="muted small">This device stops following it. It cancels nothing.</span>
        </div>
      )}
    </Page>
  );
}

function NoGuardians({ hasInvited }: { hasInvited: boolean }) {
  return hasInvited ? (
    <Notice tone="warning" title="Too few guardians have accepted">
      Their invitations still work. Ask them to find the mail and accept, and this page will go on by itself.
    </Notice>
  ) : (
    <Notice tone="warning" title="This account has no guardians">
      Check the address. Without guardians, only its own key opens an account.
    </Notice>
  );
}
