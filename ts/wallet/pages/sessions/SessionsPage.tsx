import { useForgetSessions, useRevokeAllSessions, useSessions } from "../../../react/index.js";
import { Button, Card, Empty, LinkButton, List, Page, QueryView, useRoute } from "../../ui/index.js";
import "../automation/automation.css";
import { ConfirmButton } from "../automation/ConfirmButton.js";
import { Consent } from "./Consent.js";
import { HandOver } from "./HandOver.js";
import { NewSession } from "./NewSession.js";
import { SessionRow } from "./SessionRow.js";

export default function SessionsPage() {
  const { params } = useRoute();
  const [request, grant] = [params.get("request"), params.get("grant")];
  // With the key, another link starts afresh and does not inherit a ticked box.
  if (request !== null) return <Consent key={request} text={request} />;
  if (grant !== null) return <HandOver id={grant} />;
  return params.has("new") ? <NewSession /> : <SessionList />;
}

function SessionList() {
  const sessions = useSessions();
  const revokeAll = useRevokeAllSessions();
  const forget = useForgetSessions();
  const ended = sessions.data?.filter(({ hasEnded }) => hasEnded) ?? [];
  const live = { ...sessions, data: sessions.data?.filter(({ hasEnded }) => !hasEnded) };
  return (
    <Page
      title="Connected apps"
      intro="Let an app act for you without asking each time, within limits that you agree to."
      actions={
        <LinkButton href="#/sessions?new" variant="primary" icon="plus">
          Connect an app
        </LinkButton>
      }
    >
      <Card title="Apps with access">
        <QueryView
          query={live}
          empty={
            <Empty icon="link" title="No apps are connected">
              Open an app’s link, or paste its request here.
            </Empty>
          }
        >
          {(list) => (
            <List>
              {list.map((listed) => (
                <SessionRow key={listed.id} listed={listed} />
              ))}
            </List>
          )}
        </QueryView>
      </Card>
      {ended.length > 0 && (
        <Card title="Ended" actions={<Button onClick={() => forget(ended)}>Clear this list</Button>}>
          <List>
            {ended.map((listed) => (
              <SessionRow key={listed.id} listed={listed} />
            ))}
          </List>
        </Card>
      )}
      <Card title="Not sure who has access?">
        <p className="muted">
          Access that you gave on another device shows here only once the app has used it. Revoking all ends that too.
        </p>
        <ConfirmButton
          label="Revoke all"
          title="Revoke every app’s access?"
          confirmLabel="Revoke all access"
          mutation={revokeAll}
          variables={undefined}
        >
          <p>No app will be able to act for you until you connect it again.</p>
        </ConfirmButton>
        <p role="status" hidden={!revokeAll.isSuccess}>
          All access was revoked.
        </p>
      </Card>
    </Page>
  );
}
