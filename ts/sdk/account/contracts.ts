import { entryPoint07Abi, entryPoint08Abi } from "viem/account-abstraction";
import { accountAddresses as addresses } from "../../bindings/excerpts.js";
import { InvalidArgumentError } from "../errors/base.js";

export type MortiseEntryPointVersion = "0.7" | "0.8";

export type EntryPointAbi<version extends MortiseEntryPointVersion> = {
  "0.7": typeof entryPoint07Abi;
  "0.8": typeof entryPoint08Abi;
}[version];

/** The contracts that are tied to one EntryPoint. */
export function getContracts(version: MortiseEntryPointVersion = "0.7") {
  switch (version) {
    case "0.7":
      return {
        entryPoint: { abi: entryPoint07Abi, address: addresses.entryPoint, version },
        implementation: addresses.account,
        factory: addresses.factory,
      };
    case "0.8":
      return {
        entryPoint: { abi: entryPoint08Abi, address: addresses.entryPointV08, version },
        implementation: addresses.accountV08,
        factory: addresses.factoryV08,
      };
    default:
      throw new InvalidArgumentError("entryPointVersion", `must be "0.7" or "0.8", but is ${JSON.stringify(version)}.`);
  }
}

export type Contracts = ReturnType<typeof getContracts>;
