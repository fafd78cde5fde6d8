import { Choice, plainText, useSite } from "../../ui/index.js";
import { type FeeChoice, tokenFeeLimits } from "./fees.js";

export function FeeChoices({ value, onChange }: { value: FeeChoice; onChange: (fee: FeeChoice) => void }) {
  const { chain, policyId, tokenPaymaster, tokens } = useSite();
  const feeTokens = policyId && tokenPaymaster ? tokens.filter(({ paysGas }) => paysGas) : [];
  const choice = (fee: FeeChoice, label: string, hint?: string) => (
    <Choice
      key={fee}
      type="radio"
      name="fee"
      label={label}
      hint={hint}
      checked={value === fee}
      onChange={() => onChange(fee)}
    />
  );
  return (
    <fieldset>
      <legend>Network fee</legend>
      {policyId && choice("sponsored", "Free", "This service pays the fee for you.")}
      {feeTokens.map(({ address, symbol }) =>
        choice(
          address,
          `Pay in ${plainText(symbol)}`,
          `Lets this service collect the fees that you agree to, from an allowance of ${tokenFeeLimits.allowance} ${plainText(symbol)}.`,
        ),
      )}
      {choice("native", `Pay in ${chain.nativeCurrency.symbol}`)}
    </fieldset>
  );
}
