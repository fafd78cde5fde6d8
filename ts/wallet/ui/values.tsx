import { type Address, getAddress } from "viem";
import { useChainTime } from "../../react/index.js";
import { type Asset, formatAmount } from "../text/formatAmount.js";
import { formatDuration } from "../text/formatDuration.js";

/** Use `full` wherever the user agrees to something: a look-alike can match both ends of an address. */
export function AddressText({ address, full }: { address: Address; full?: boolean }) {
  const text = getAddress(address);
  if (full) return <span className="mono address-full">{text}</span>;
  return (
    <span className="mono address" title={text}>
      {text.slice(0, 6)}…{text.slice(-4)}
    </span>
  );
}

/** Exact, unless `maxDecimals` is given. */
export function Amount({ value, asset, maxDecimals }: { value: bigint; asset: Asset; maxDecimals?: number }) {
  return (
    <bdi className="amount" title={maxDecimals === undefined ? undefined : formatAmount(value, asset)}>
      {formatAmount(value, asset, maxDecimals)}
    </bdi>
  );
}

const dateFormat = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "short" });

/** `time` is in seconds. */
export function DateText({ time }: { time: number | bigint }) {
  const date = new Date(Number(time) * 1000);
  // Contracts write "never" as a number beyond any calendar.
  if (Number.isNaN(date.getTime())) return <span>the far future</span>;
  return <time dateTime={date.toISOString()}>{dateFormat.format(date)}</time>;
}

/** The time left until `until`, in seconds by the chain's clock. */
export function Countdown({ until }: { until: number | bigint }) {
  const now = useChainTime();
  return (
    <span role="timer" className="amount">
      {now === undefined ? "…" : formatDuration(Number(until) - now)}
    </span>
  );
}
