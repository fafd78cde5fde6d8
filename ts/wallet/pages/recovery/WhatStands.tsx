import type { Address } from "viem";
import { type RemainingModule, useGuardians, useRemainingAccess } from "../../../react/index.js";
import { AddressText, Card, LinkButton, List, Notice, QueryView, Row } from "../../ui/index.js";
import { TokenAmount } from "../automation/assets.js";
import { formatPeriod } from "../automation/periods.js";

const moduleTitles: Partial<Record<NonNullable<RemainingModule["name"]>, string>> = {
  requestModule: "The payment requests extension",
  dca: "The recurring buys extension",
  strategyModule: "The strategies extension",
  accountHidingEmailRecovery: "Email guardians that another app set up",
};

const review = (path: string) => <LinkButton href={`#${path}`}>Review</LinkButton>;

/** What a recovery leaves able to act for the open account. */
export function WhatStands() {
  const access = useRemainingAccess();
  const { email, wallet } = useGuardians().data ?? {};
  const guardianCount = (email?.guardians.length ?? 0) + (wallet?.guardians.length ?? 0);
  return (
    <Card title="What still stands">
      <p className="muted">
        A new key does not end these. If someone else had your old key, remove what you do not know.
      </p>
      <QueryView query={access}>
        {({ modules, standingPayments, dcaPlans, warnings }) => (
          <>
            {warnings.some(({ code }) => code === "EOA_KEY_REMAINS") && (
              <Notice tone="danger" title="This account's original key cannot be turned off">
                Whoever holds it can still move everything. If it may be stolen, move your money to another account.
              </Notice>
            )}
            <List>
              {guardianCount > 0 && (
                <Row
                  icon="people"
                  title={guardianCount === 1 ? "1 guardian" : `${guardianCount} guardians`}
                  detail="They can recover the account again."
                  actions={review("/guardians")}
                />
              )}
              {standingPayments.map(({ id, payee, token, amount, period }) => (
                <Row
                  key={id}
                  icon="receipt"
                  title={
                    <>
                      Payments to <AddressText address={payee} />
                    </>
                  }
                  detail={<Limit token={token} amount={amount} period={period} />}
                  actions={review("/requests")}
                />
              ))}
              {dcaPlans.map(({ id, tokenIn, amountIn, maxTip, period, status }) => (
                <Row
                  key={id}
                  icon="repeat"
                  title={status === "paused" ? "A paused recurring buy" : "A recurring buy"}
                  detail={<Limit token={tokenIn} amount={amountIn + maxTip} period={period} />}
                  actions={review("/plans")}
                />
              ))}
              {modules
                .filter(({ name }) => name !== "emailRecovery" && name !== "socialRecovery")
                .map((module) => (
                  <ModuleRow key={module.address} module={module} />
                ))}
              <Row
                icon="info"
                title="Any token approvals"
                detail="An app that you allowed to spend a token directly still can. The wallet cannot list those."
              />
            </List>
          </>
        )}
      </QueryView>
    </Card>
  );
}

function ModuleRow({ module: { address, name, canMoveFunds } }: { module: RemainingModule }) {
  return (
    <Row
      icon="blocks"
      title={
        (name && moduleTitles[name]) ?? (
          <>
            An extension at <AddressText address={address} full />
          </>
        )
      }
      detail={canMoveFunds ? "It can move money without your key." : "It can limit or add to what the account does."}
      actions={review("/extensions")}
    />
  );
}

function Limit({ token, amount, period }: { token: Address | undefined; amount: bigint; period: number | undefined }) {
  return (
    <>
      Up to <TokenAmount token={token} value={amount} />
      {period ? ` ${formatPeriod(period)}` : ", once"}
    </>
  );
}
