import { useState } from "react";
import {
  type ApprovalRequest,
  parseApprovalRequest,
  useAccount,
  useRecoveryApproval,
  useSignerStatus,
  type WalletProgress,
} from "../../../react/index.js";
import {
  AddressText,
  Button,
  Card,
  Choice,
  Countdown,
  ErrorNotice,
  Form,
  formatDuration,
  LinkButton,
  Loading,
  Notice,
  Page,
  QueryView,
  useRoute,
  useSite,
} from "../../ui/index.js";
import { toSignInLink } from "./AfterSignIn.js";
import { Approvals, KeyText } from "./parts.js";

export default function Approve() {
  const { chain } = useSite();
  const { params } = useRoute();
  const { address } = useAccount();
  const request = parseApprovalRequest(params);
  return (
    <Page
      title="Help recover an account"
      intro="Someone says that they have lost their key, and asks you as their guardian."
    >
      {!request ? (
        <Notice tone="danger" title="This link is incomplete">
          It may have been cut short on its way. Ask them to send it again.
        </Notice>
      ) : request.chainId !== chain.id ? (
        <Notice tone="danger" title="This link is for another network">
          This wallet is on {chain.name}. Open the link exactly as they sent it.
        </Notice>
      ) : (
        // A tick given for one request, or as one guardian, must not carry over to another.
        <Request key={`${params} ${address}`} request={request} />
      )}
    </Page>
  );
}

function Request({ request }: { request: ApprovalRequest }) {
  const { progress } = useRecoveryApproval(request);
  return (
    <QueryView query={progress}>
      {(state) => {
        if (state.status === "cancelled") {
          return (
            <Notice title="This request is over">
              It was finished, cancelled or replaced, so there is nothing to approve. If they still need help, ask them
              for a new link.
            </Notice>
          );
        }
        return (
          <>
            <Card title="What they ask">
              <div className="stack-tight">
                <h3>Hand over this account</h3>
                <p className="well">
                  <AddressText address={request.account} full />
                </p>
                <h3>To whoever holds this new key</h3>
                <p className="well">
                  <KeyText owner={request.newOwner} />
                </p>
              </div>
              <Approvals approvals={state.approvals} threshold={state.threshold} />
            </Card>
            {state.readyAt === undefined ? <Decision progress={state} /> : <Agreed progress={state} />}
          </>
        );
      }}
    </QueryView>
  );
}

function Agreed({ progress: { status, readyAt = 0 } }: { progress: WalletProgress }) {
  return (
    <Notice tone="success" title="Enough guardians have approved">
      {status === "ready" ? (
        "The wait is over, and they can finish the recovery."
      ) : (
        <span aria-live="off">
          The new key can take over in <Countdown until={readyAt} />, unless the account cancels.
        </span>
      )}{" "}
      There is nothing more for you to do.
    </Notice>
  );
}

function Decision({ progress: { request, guardians, threshold, delay } }: { progress: WalletProgress }) {
  const { isConnected } = useSignerStatus();
  const { address } = useAccount();
  const { approve } = useRecoveryApproval(request);
  const [hasChecked, setHasChecked] = useState(false);
  const me = guardians.find(({ id }) => id === address);

  if (isConnected && !address) return <Loading />;
  if (me?.hasApproved) {
    return (
      <Notice tone="success" title="You have approved">
        There is nothing more for you to do.
      </Notice>
    );
  }
  if (address && !me) {
    return (
      <Notice tone="warning" title="You are not a guardian of this account">
        You have <AddressText address={address} /> open. If they chose another account of yours, sign in to that one and
        open the link again.
      </Notice>
    );
  }
  return (
    <Card title="What approving means">
      <ul className="plain-points">
        <li>
          Once {threshold === 1 ? "you approve" : `${threshold} guardians approve`}, the new key gets{" "}
          <strong>the account and all the money in it</strong>
          {delay === 0 ? " at once" : ` after ${formatDuration(delay)}`}, and the old key stops working.
        </li>
        <li>
          <strong>Anyone can make such a link, a thief too.</strong> Call or meet the owner, and have them read you the
          new key. Do not trust a message alone.
        </li>
        <li>You cannot take an approval back. Only the account's present key can cancel.</li>
        <li>It gives nobody access to your own account.</li>
      </ul>
      {me && (
        <Form onSubmit={() => approve.mutate()}>
          <Choice
            label="I have spoken to the owner, and this is their new key"
            required
            checked={hasChecked}
            onChange={({ target }) => setHasChecked(target.checked)}
          />
          <ErrorNotice error={approve.error} />
          <div className="actions">
            <Button type="submit" busy={approve.isPending}>
              Approve recovery
            </Button>
          </div>
        </Form>
      )}
      {!isConnected && (
        <LinkButton href={toSignInLink()} variant="primary">
          Sign in to approve
        </LinkButton>
      )}
    </Card>
  );
}
