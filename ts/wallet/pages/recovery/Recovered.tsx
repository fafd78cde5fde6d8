import { useEffect } from "react";
import type { Address } from "viem";
import { useAccount, useRecovery, useRecoveryAttempt, useSwitchAccount } from "../../../react/index.js";
import { AddressText, Button, Card, ErrorNotice, Loading, Notice, navigate, Page } from "../../ui/index.js";
import { PendingRecoveries } from "./PendingRecoveries.js";
import { WhatStands } from "./WhatStands.js";

/** For an account that the user's key owns. */
export function Recovered({ account }: { account: Address }) {
  const isOpen = useAccount().address === account;
  const wasAsked = useRecoveryAttempt()?.account === account;
  const { forget } = useRecovery({ account });
  const switchAccount = useSwitchAccount();
  const { mutate } = switchAccount;
  // A link alone must not change the open account, or a stranger could have the user's money paid into one of theirs.
  useEffect(() => {
    if (wasAsked && !isOpen) mutate({ address: account });
  }, [wasAsked, isOpen, account, mutate]);

  function finish() {
    if (wasAsked) forget();
    navigate("/");
  }
  const open = () => mutate({ address: account });

  if (isOpen) {
    return (
      <Page
        title={wasAsked ? "Your account is back" : "Your key opens this account"}
        intro={<AddressText address={account} full />}
      >
        {wasAsked && (
          <Notice tone="success" title="Your new key is now the only one">
            The old key no longer works, and every connected app has lost its access.
          </Notice>
        )}
        <PendingRecoveries />
        <WhatStands />
        <div className="actions">
          <Button variant="primary" onClick={finish}>
            Go to my account
          </Button>
        </div>
      </Page>
    );
  }
  return (
    <Page title="Your key opens this account" intro={<AddressText address={account} full />}>
      {wasAsked ? (
        !switchAccount.error && <Loading label="Opening your account…" />
      ) : (
        <Card>
          <p>
            Open it only if you know it as yours. Anyone can make an account that your key opens and that they control
            too.
          </p>
          <Button variant="primary" busy={switchAccount.isPending} onClick={open}>
            Open this account
          </Button>
        </Card>
      )}
      <ErrorNotice error={switchAccount.error} onRetry={open} />
    </Page>
  );
}
