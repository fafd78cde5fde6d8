import type { ReactNode } from "react";
import {
  parseSessionRequest,
  type SessionConsent,
  type SessionRequest,
  useGrantSession,
  useSessionConsent,
} from "../../../react/index.js";
import {
  AddressText,
  Button,
  Card,
  Choice,
  Countdown,
  DateText,
  describeError,
  ErrorNotice,
  Fact,
  Facts,
  Form,
  LinkButton,
  Notice,
  Page,
  plainText,
  QueryView,
  useSite,
} from "../../ui/index.js";
import { TokenAmount, UnknownTokenNotice } from "../automation/assets.js";
import { Sentences } from "./Sentences.js";
import { weighLimits } from "./weighLimits.js";

export function Consent({ text }: { text: string }) {
  let content: ReactNode;
  try {
    content = <Preparation request={parseSessionRequest(text)} />;
  } catch (error) {
    content = (
      <Notice
        tone="danger"
        title="This request cannot be used"
        actions={<LinkButton href="#/sessions">Close</LinkButton>}
      >
        Nothing was granted. Tell the app’s makers: {describeError(error)}
      </Notice>
    );
  }
  return (
    <Page title="Allow this app?" intro="It will be able to do the following without asking you again.">
      {content}
    </Page>
  );
}

function Preparation({ request }: { request: SessionRequest }) {
  const query = useSessionConsent(request, { knownTokens: useSite().tokens });
  return <QueryView query={query}>{(consent) => <Terms consent={consent} />}</QueryView>;
}

/** But for the app's name and site, which are marked as its own claims, all of this comes from what will be signed. */
function Terms({ consent }: { consent: SessionConsent }) {
  const { request, description } = consent;
  const { session } = consent.prepared;
  const grant = useGrantSession();
  const name = plainText(request.name ?? "");
  const limits = weighLimits(session);
  const warnings = [...description.warnings, ...limits.warnings];
  const tokens = session.permissions.flatMap(({ type, data }) =>
    type === "erc20-token-transfer" ? [data.address] : [],
  );
  // The request leaves the history, so that going back does not offer a second grant.
  const allow = () => grant.mutate(consent, { onSuccess: ({ id }) => location.replace(`#/sessions?grant=${id}`) });
  return (
    <Form onSubmit={allow}>
      <Card title="What it may do">
        <Sentences sentences={description.permissions} />
        {warnings.length > 0 && (
          <Notice tone="danger" title="This can cost you more than it seems">
            <Sentences sentences={warnings} />
          </Notice>
        )}
        {tokens.map((token) => (
          <UnknownTokenNotice key={token} token={token} />
        ))}
        <Facts>
          <Fact label="Until">
            <DateText time={session.expirySec} /> (in <Countdown until={session.expirySec} />)
          </Fact>
          {limits.sums.map(({ token, isForFees, amount }) => (
            <Fact key={`${token} ${isForFees}`} label={isForFees ? "Fees by then, up to" : "In all by then, up to"}>
              <TokenAmount token={token} value={amount} />
            </Fact>
          ))}
          <Fact label="From your account">
            <AddressText address={session.account} full />
          </Fact>
          {session.paymaster && (
            <Fact label="Fees only through">
              <AddressText address={session.paymaster} full />
            </Fact>
          )}
        </Facts>
      </Card>
      <Card title="Who is asking">
        <p className="muted">
          An app can claim any name. Go on only if you have just asked for this in an app you trust.
        </p>
        <Facts>
          {name && (
            <Fact label="Calls itself">
              <bdi className="foreign-text">{name}</bdi>
            </Fact>
          )}
          {request.redirectUrl && <Fact label="Says its site is">{new URL(request.redirectUrl).host}</Fact>}
          <Fact label="Its key">
            <AddressText address={session.key} full />
          </Fact>
        </Facts>
      </Card>
      {warnings.length > 0 && <Choice required label="I understand the warning, and I trust this app with my money" />}
      <ErrorNotice error={grant.error} />
      <div className="actions">
        <Button type="submit" variant={warnings.length > 0 ? "danger" : "primary"} busy={grant.isPending}>
          Allow
        </Button>
        <LinkButton href="#/sessions">Don’t allow</LinkButton>
      </div>
    </Form>
  );
}
