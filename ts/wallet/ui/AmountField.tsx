import { useId, useState } from "react";
import { formatUnits } from "viem";
import { type Asset, formatAmount, toFieldText } from "../text/formatAmount.js";
import { parseAmount } from "../text/parseAmount.js";
import { plainText } from "../text/plainText.js";
import { Choice, Field, type Labels } from "./Field.js";
import { useReport } from "./useReport.js";

type AmountFieldProps = Labels & {
  asset: Asset;
  /** `undefined` while the text is empty, wrong or ambiguous. */
  onChange: (value: bigint | undefined) => void;
  defaultValue?: bigint | undefined;
  required?: boolean;
};

export function AmountField({ asset, onChange, defaultValue, hint, error, ...field }: AmountFieldProps) {
  const group = useId();
  const [text, setText] = useState(defaultValue === undefined ? "" : toFieldText(defaultValue, asset.decimals));
  const [reading, setReading] = useState<"asThousands" | "asDecimal">();
  const [isTyping, setIsTyping] = useState(false);
  const parsed = parseAmount(text, asset);
  const chosen = parsed.kind === "ambiguous" && reading ? parsed[reading] : undefined;
  const value = parsed.kind === "amount" ? parsed.value : chosen;
  useReport(value, onChange);

  const symbol = plainText(asset.symbol);
  const sign = "sign" in parsed ? parsed.sign : undefined;
  const signNote =
    sign && value !== undefined && `Read as ${formatAmount(value, asset)}. The ${sign} sign converts nothing.`;
  return (
    <div className="stack-tight">
      <Field
        {...field}
        value={text}
        inputMode="decimal"
        autoComplete="off"
        placeholder="0.00"
        suffix={symbol}
        hint={signNote || hint}
        error={parsed.kind === "invalid" && !isTyping ? parsed.reason : error}
        onBlur={() => setIsTyping(false)}
        onKeyDown={(event) => event.key === "Enter" && setIsTyping(false)}
        onChange={({ target }) => {
          // Half of "1,234,567" is no amount yet, and no mistake either.
          setIsTyping(target.value.length === text.length + 1);
          setText(target.value);
          setReading(undefined);
        }}
      />
      {parsed.kind === "ambiguous" && (
        <fieldset className="question">
          <legend>Which amount do you mean?</legend>
          <Choice
            type="radio"
            name={group}
            required
            checked={reading === "asThousands"}
            onChange={() => setReading("asThousands")}
            label={`${formatUnits(parsed.asThousands, asset.decimals)} ${symbol}`}
            hint="A thousand or more"
          />
          {parsed.asDecimal !== undefined && (
            <Choice
              type="radio"
              name={group}
              checked={reading === "asDecimal"}
              onChange={() => setReading("asDecimal")}
              label={formatAmount(parsed.asDecimal, asset)}
              hint={`Less than ${parsed.asDecimal / 10n ** BigInt(asset.decimals) + 1n}`}
            />
          )}
        </fieldset>
      )}
    </div>
  );
}
