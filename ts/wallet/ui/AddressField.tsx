import { useState } from "react";
import type { Address } from "viem";
import { type LinkedPayment, parseAddress } from "../text/parseAddress.js";
import { Field, type Labels } from "./Field.js";
import { useSite } from "./site.js";
import { useReport } from "./useReport.js";

type AddressFieldProps = Labels & {
  /** `undefined` while the text is empty or wrong. */
  onChange: (address: Address | undefined) => void;
  /** Called at each edit, with what the text asks for if it is a link that names a token or an amount. */
  onPaymentLink?: (payment: LinkedPayment | undefined) => void;
  defaultValue?: string | undefined;
  required?: boolean;
};

export function AddressField({ onChange, onPaymentLink, defaultValue = "", hint, error, ...field }: AddressFieldProps) {
  const { chain } = useSite();
  const [text, setText] = useState(defaultValue);
  const [isTyping, setIsTyping] = useState(false);
  const parsed = parseAddress(text, chain.id);
  const address = parsed.kind === "address" ? parsed.address : undefined;
  useReport(address, onChange);

  function change(next: string) {
    setIsTyping(next.length === text.length + 1);
    setText(next);
    const pasted = parseAddress(next, chain.id);
    onPaymentLink?.(pasted.kind === "address" ? pasted.payment : undefined);
  }
  return (
    <Field
      {...field}
      className="mono"
      value={text}
      placeholder="0x…"
      autoComplete="off"
      autoCapitalize="off"
      spellCheck={false}
      hint={
        address && address !== text ? (
          <>
            Read as <span className="mono">{address}</span>
          </>
        ) : (
          hint
        )
      }
      error={parsed.kind === "invalid" && !isTyping ? parsed.reason : error}
      onBlur={() => setIsTyping(false)}
      onKeyDown={(event) => event.key === "Enter" && setIsTyping(false)}
      onChange={({ target }) => change(target.value)}
    />
  );
}
