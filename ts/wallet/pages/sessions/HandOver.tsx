import { toSessionReplyUrl, useSessions } from "../../../react/index.js";
import { Card, CopyButton, Empty, LinkButton, Notice, Page, QueryView, TextArea } from "../../ui/index.js";

export function HandOver({ id }: { id: string }) {
  return (
    <Page title="Give the app its pass" actions={<LinkButton href="#/sessions">Done</LinkButton>}>
      <QueryView query={useSessions()}>
        {(sessions) => {
          const { session, redirectUrl, hasEnded } = sessions.find((each) => each.id === id) ?? {};
          if (!session || hasEnded) return <Empty icon="link">This pass has ended, or is not on this device.</Empty>;
          const pass = JSON.stringify(session);
          return (
            <Card>
              <Notice tone="success" title="Access is granted">
                The app needs this pass to use it. The pass works only with the app’s own key.
              </Notice>
              <div className="actions">
                {redirectUrl && (
                  <LinkButton variant="primary" rel="noreferrer" href={toSessionReplyUrl({ redirectUrl, session })}>
                    Return to {new URL(redirectUrl).host}
                  </LinkButton>
                )}
                <CopyButton text={pass} label="Copy the pass" variant={redirectUrl ? "secondary" : "primary"} />
              </div>
              <TextArea
                label="The pass"
                className="mono"
                readOnly
                value={pass}
                onFocus={({ target }) => target.select()}
              />
            </Card>
          );
        }}
      </QueryView>
    </Page>
  );
}
