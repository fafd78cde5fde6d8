import { type Address, isAddressEqual, zeroAddress } from "viem";
import { entryPoint06Address, entryPoint07Address, entryPoint08Address } from "viem/account-abstraction";
import { addresses } from "../../bindings/addresses.js";

/** Says what `target` is, if no session may call it. The account's modules are protected too, but only it knows them. */
export function nameProtectedTarget(target: Address, account: Address | undefined): string | undefined {
  if (account && isAddressEqual(target, account)) return "the account itself";
  if (target === zeroAddress) return "the zero address";
  if (isAddressEqual(target, addresses.sessionKeyValidator)) return "the session validator";
  return includesAddress([entryPoint06Address, entryPoint07Address, entryPoint08Address], target)
    ? "an EntryPoint"
    : undefined;
}

export function includesAddress(list: readonly Address[], address: Address): boolean {
  return list.some((each) => isAddressEqual(each, address));
}
