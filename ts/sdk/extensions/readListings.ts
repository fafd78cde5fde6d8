import type { Address, Client } from "viem";
import { readContract } from "viem/actions";
import { extensionRegistryAbi as abi } from "../../bindings/abis.js";
import { addresses } from "../../bindings/addresses.js";
import { assertDeployed, assertNonZeroAddress } from "../errors/assertions.js";
import { InvalidArgumentError } from "../errors/base.js";
import { isContractRefusal } from "../errors/causes.js";
import { type ExtensionListing, toListing } from "./listing.js";

export type RegistryOptions = {
  /** Defaults to Mortise's `ExtensionRegistry`. */
  registry?: Address | undefined;
  /** How many listings each `eth_call` reads. Defaults to 25. */
  pageSize?: number | undefined;
};

type Index = { vendor?: string | undefined; module?: Address | undefined };

/** Checks the options once, and returns a function that reads every listing of a vendor, of a module, or of all. */
export async function createListingReader(
  client: Client,
  { registry: address = addresses.extensionRegistry, pageSize = 25 }: RegistryOptions,
) {
  assertNonZeroAddress("registry", address);
  if (!Number.isSafeInteger(pageSize) || pageSize < 1) {
    throw new InvalidArgumentError("pageSize", `must be a whole number from 1, but is ${pageSize}.`);
  }
  await assertDeployed(client, "The extension registry", address);

  function readPage({ vendor, module }: Index, start: number) {
    const range = [BigInt(start), BigInt(pageSize)] as const;
    if (module) {
      return readContract(client, { address, abi, functionName: "getListingsByModule", args: [module, ...range] });
    }
    if (vendor) {
      return readContract(client, { address, abi, functionName: "getListingsByVendor", args: [vendor, ...range] });
    }
    return readContract(client, { address, abi, functionName: "getListings", args: range });
  }

  // The lists only grow at their ends, so pages from different blocks still fit together.
  return async function readListings(index: Index): Promise<ExtensionListing[]> {
    const listings: ExtensionListing[] = [];
    for (;;) {
      const [page, total] = await readPage(index, listings.length).catch((error: Error) => {
        throw isContractRefusal(error)
          ? new InvalidArgumentError("registry", "does not answer as an extension registry.", error)
          : error;
      });
      listings.push(...page.map((stored) => toListing(address, stored)));
      if (page.length === 0 || listings.length >= total) return listings;
    }
  };
}
