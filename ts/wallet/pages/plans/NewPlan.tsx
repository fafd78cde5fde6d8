import { useState } from "react";
import type { Address } from "viem";
import {
  type CreateDcaPlanVariables,
  type DcaMarket,
  useBalances,
  useCreateDcaPlan,
  useDcaQuote,
} from "../../../react/index.js";
import {
  AmountField,
  Button,
  Card,
  ErrorNotice,
  Fact,
  Facts,
  Field,
  Form,
  LinkButton,
  Notice,
  navigate,
  Page,
  plainText,
  QueryView,
  Select,
  useSite,
} from "../../ui/index.js";
import { TokenAmount, useFindAsset } from "../automation/assets.js";
import { day, formatPeriod, repeats, SecondsSelect } from "../automation/periods.js";

/** What whoever runs a purchase may take for it: half a percent. */
const tipDivisor = 200n;
const unknownAsset = { symbol: "base units", decimals: 0 };

export function NewPlan({ firstMarket }: { firstMarket: DcaMarket }) {
  const { markets } = useSite();
  const findAsset = useFindAsset();
  const assetOf = (token: Address) => findAsset(token) ?? unknownAsset;
  const [market, setMarket] = useState(firstMarket);
  const [amountIn, setAmountIn] = useState<bigint>();
  const [fixedMinimum, setFixedMinimum] = useState<bigint>();
  const [period, setPeriod] = useState(7 * day);
  const [count, setCount] = useState("");
  const create = useCreateDcaPlan();

  const minAmountOut = market.oracle ? undefined : fixedMinimum;
  const maxSwaps = count === "" ? undefined : Number(count);
  const plan = amountIn
    ? { market, amountIn, maxTip: amountIn / tipDivisor, period, maxSwaps, minAmountOut }
    : undefined;
  function submit() {
    if (plan && (market.oracle || minAmountOut)) create.mutate(plan, { onSuccess: () => navigate("/plans") });
  }
  return (
    <Page
      title="New plan"
      intro="The first purchase is made now."
      actions={<LinkButton href="#/plans">Back</LinkButton>}
    >
      <Card>
        <Form onSubmit={submit}>
          <div className="columns">
            <Select
              label="Buy"
              value={markets.indexOf(market)}
              onChange={({ target }) => setMarket(markets[target.selectedIndex] ?? market)}
            >
              {markets.map(({ sell, buy, fee }, index) => (
                <option key={`${sell}:${buy}:${fee}`} value={index}>
                  {plainText(assetOf(buy).symbol)} with {plainText(assetOf(sell).symbol)}
                </option>
              ))}
            </Select>
            <AmountField
              label="Spend each time"
              required
              asset={assetOf(market.sell)}
              error={amountIn === 0n && "Enter more than zero."}
              onChange={setAmountIn}
            />
          </div>
          <div className="columns">
            <SecondsSelect label="How often" choices={repeats} value={period} onChange={setPeriod} />
            <Field
              label="Number of purchases"
              hint="Leave it empty to go on until you cancel."
              type="number"
              min={1}
              max={100_000}
              value={count}
              onChange={({ target }) => setCount(target.value)}
            />
          </div>
          {!market.oracle && (
            <AmountField
              label="Least to receive each time"
              hint="This market has no price feed. Whoever makes the purchase can keep all above this amount."
              required
              asset={assetOf(market.buy)}
              error={fixedMinimum === 0n && "Enter more than zero."}
              onChange={setFixedMinimum}
            />
          )}
          {plan && <Summary plan={plan} />}
          <ErrorNotice error={create.error} />
          <div className="actions">
            <Button type="submit" busy={create.isPending}>
              Start plan
            </Button>
          </div>
        </Form>
      </Card>
    </Page>
  );
}

function Summary({ plan }: { plan: CreateDcaPlanVariables & { maxTip: bigint } }) {
  const { market, amountIn, maxTip, period } = plan;
  const { tokens } = useSite();
  const held = useBalances({ tokens }).data?.find(({ token }) => token === market.sell)?.balance;
  return (
    <QueryView query={useDcaQuote({ market, amountIn })}>
      {({ expectedOut, minimumOut = plan.minAmountOut, oracle, problem }) => (
        <>
          <Facts>
            <Fact label="You get about">
              <TokenAmount token={market.buy} value={expectedOut} maxDecimals={6} />
            </Fact>
            {minimumOut !== undefined && (
              <Fact label={oracle ? "Minimum today" : "Minimum"}>
                <TokenAmount token={market.buy} value={minimumOut} maxDecimals={6} />
              </Fact>
            )}
            <Fact label="Service fee, up to">
              <TokenAmount token={market.sell} value={maxTip} />
            </Fact>
            <Fact label="You pay up to">
              <TokenAmount token={market.sell} value={amountIn + maxTip} /> {formatPeriod(period)}
            </Fact>
          </Facts>
          {oracle && (
            <p className="muted small">
              A purchase is made only if it brings within {oracle.slippageBps / 100}% of what the price feed says at
              that moment. Otherwise it waits, and a period that passes is skipped.
            </p>
          )}
          {problem === "feedFarBelowPool" && (
            <Notice tone="danger">The price feed and the market disagree, so a plan cannot be protected now.</Notice>
          )}
          {minimumOut !== undefined && expectedOut < minimumOut && (
            <Notice tone="warning">The market gives less than the minimum now, so the first purchase will wait.</Notice>
          )}
          {held !== undefined && held < amountIn + maxTip && (
            <Notice tone="warning">You do not hold enough for a purchase. The plan will wait until you do.</Notice>
          )}
        </>
      )}
    </QueryView>
  );
}
