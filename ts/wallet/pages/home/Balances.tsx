import { useAccount, useBalances } from "../../../react/index.js";
import { Faucet } from "../../dev/Faucet.js";
import { formatNumber } from "../../text/formatAmount.js";
import {
  AddressText,
  Card,
  CopyButton,
  formatAmount,
  LinkButton,
  plainText,
  QueryView,
  useSite,
} from "../../ui/index.js";

export function Balances() {
  const { tokens, dev } = useSite();
  const { address } = useAccount();
  const balances = useBalances({ tokens });
  const isEmpty = balances.data?.every(({ balance }) => balance === 0n);
  return (
    <>
      <section className="purse" aria-labelledby="purse-title">
        <header>
          <h2 id="purse-title">Your balance</h2>
          {address && (
            <div className="purse-address">
              <AddressText address={address} />
              <CopyButton variant="quiet" text={address} label="Copy address" />
            </div>
          )}
        </header>
        <QueryView query={balances}>
          {(all) => {
            const held = all.filter(({ balance }) => balance > 0n);
            return (
              <ul className="purse-balances">
                {(isEmpty ? all.slice(0, 1) : held).map(({ token, balance, ...asset }) => (
                  <li key={token ?? ""} title={formatAmount(balance, asset)}>
                    {formatNumber(balance, asset.decimals, balance >= 100n * 10n ** BigInt(asset.decimals) ? 2 : 5)}{" "}
                    <bdi>{plainText(asset.symbol)}</bdi>
                  </li>
                ))}
              </ul>
            );
          }}
        </QueryView>
        <div className="actions">
          <LinkButton href="#/send" variant="primary" icon="send">
            Send
          </LinkButton>
          <LinkButton href="#/receive" icon="receive">
            Receive
          </LinkButton>
        </div>
      </section>
      {dev && isEmpty && address && (
        <Card title="Try it with test money">
          <p className="muted">This is a test network on your computer. Its money is free, and worth nothing.</p>
          <Faucet address={address} />
        </Card>
      )}
    </>
  );
}
