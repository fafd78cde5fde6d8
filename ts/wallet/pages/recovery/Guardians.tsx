import { useAccount, useGuardians } from "../../../react/index.js";
import { AddressText, Card, CopyButton, Notice, Page, QueryView, useSite } from "../../ui/index.js";
import { AlertsCard } from "./AlertsCard.js";
import { GroupCard } from "./GroupCard.js";
import { PendingRecoveries } from "./PendingRecoveries.js";

export default function Guardians() {
  const { emailCurator, recoveryAlerts } = useSite();
  const { address } = useAccount();
  const guardians = useGuardians();
  return (
    <Page
      title="Guardians"
      intro="People you trust, who can give your account a new key if you lose yours. You get days to cancel before a new key takes over."
    >
      <PendingRecoveries showsGaps />
      <QueryView query={guardians}>
        {({ email, wallet }) => (
          <>
            {email && wallet && (
              <Notice>The two groups count separately. Either can recover your account without the other.</Notice>
            )}
            {(emailCurator || email) && <GroupCard kind="email" group={email} />}
            <GroupCard kind="wallet" group={wallet} />
          </>
        )}
      </QueryView>
      {recoveryAlerts && <AlertsCard />}
      {address && (
        <Card title="Keep your account's address" actions={<CopyButton text={address} label="Copy address" />}>
          <p className="muted">A recovery on a new device starts from it. It is no secret, so save it anywhere.</p>
          <p className="well">
            <AddressText address={address} full />
          </p>
        </Card>
      )}
    </Page>
  );
}
