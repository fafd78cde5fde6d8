import { type Address, isAddressEqual } from "viem";
import { useToken } from "../../../react/index.js";
import { AddressText, Amount, type Asset, Badge, Notice, plainText, Select, useSite } from "../../ui/index.js";

/** `address` is missing for the native coin. */
export type SiteAsset = Asset & { address?: Address | undefined };

/** Gives a look-up of the native coin and the site's own tokens. */
export function useFindAsset(): (token: Address | undefined) => SiteAsset | undefined {
  const { chain, tokens } = useSite();
  return (token) => (token ? tokens.find(({ address }) => isAddressEqual(address, token)) : chain.nativeCurrency);
}

export function useFirstAsset(): SiteAsset {
  const { chain, tokens } = useSite();
  return tokens[0] ?? chain.nativeCurrency;
}

export function AssetSelect({ value, onChange }: { value: SiteAsset; onChange: (asset: SiteAsset) => void }) {
  const { chain, tokens } = useSite();
  const assets: SiteAsset[] = [...tokens, chain.nativeCurrency];
  return (
    <Select
      label="Currency"
      value={value.address ?? ""}
      onChange={({ target }) => onChange(assets[target.selectedIndex] ?? value)}
    >
      {assets.map(({ address = "", symbol }) => (
        <option key={address} value={address}>
          {plainText(symbol)}
        </option>
      ))}
    </Select>
  );
}

type TokenAmountProps = { token: Address | undefined; value: bigint; maxDecimals?: number };

/** A token can call itself anything, so one that the site does not list is marked. */
export function TokenAmount({ token, ...amount }: TokenAmountProps) {
  const asset = useFindAsset()(token);
  if (asset) return <Amount asset={asset} {...amount} />;
  return token && <UnknownTokenAmount token={token} {...amount} />;
}

function UnknownTokenAmount({ token, ...amount }: TokenAmountProps & { token: Address }) {
  const { data = { symbol: "base units", decimals: 0 } } = useToken(token);
  return (
    <>
      <Amount asset={data} {...amount} /> <Badge tone="warning">Unknown token</Badge>
    </>
  );
}

/** Shows nothing for the native coin or one of the site's tokens. */
export function UnknownTokenNotice({ token }: { token: Address | undefined }) {
  if (useFindAsset()(token) || !token) return null;
  return (
    <Notice tone="warning" title="This wallet does not know this token">
      Anyone can make a token and give it any name. Its address is <AddressText address={token} full />.
    </Notice>
  );
}
