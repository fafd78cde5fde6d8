import { concat, type Hex, padHex } from "viem";
import type { AccountConfiguration } from "../configuration/getAccountConfiguration.js";
import type { ExtensionListing } from "./listing.js";

export type ConfigurationEntry = AccountConfiguration["validations" | "executors" | "routes" | "hooks"][number];

const staticCallType = 0xfe;
const validationHookFlag = 0x01;

// `HookScope` in Solidity: a kind, and then a subject.
const toScope = (...parts: Hex[]) => padHex(concat(parts), { dir: "right" });
const accountExecutionScope = toScope("0x00");
const accountValidationScope = toScope("0x04");
const selectorScope = (selector: Hex) => toScope("0x01", selector);

/** For each entry that installing the listing makes, the account's own, or `undefined` if it lacks it. */
export function findParts(
  { module, kind, entityId, flags, selectors, manifest }: ExtensionListing,
  configuration: AccountConfiguration,
): (ConfigurationEntry | undefined)[] {
  const isErc7579 = kind === "validator" || kind === "handler" || kind === "hook";
  const isOurs = (entry: { address: string; isErc7579: boolean }) =>
    entry.address === module && entry.isErc7579 === isErc7579;
  const findRoute = (selector: Hex) =>
    configuration.routes.find(
      (route) => isOurs(route) && route.selector === selector && route.isStatic === (flags === staticCallType),
    );
  const findHook = (scope: Hex, id: number) =>
    configuration.hooks.find((hook) => isOurs(hook) && hook.scope === scope && hook.entityId === id);

  switch (kind) {
    case "validator":
    case "validation":
      return [
        configuration.validations.find(
          (validation) =>
            isOurs(validation) &&
            validation.entityId === entityId &&
            selectors.every((selector) => validation.selectors.includes(selector)),
        ),
      ];
    case "executor":
      return [configuration.executors.find(({ address }) => address === module)];
    case "handler":
      return selectors.map(findRoute);
    case "hook":
    case "accountHook":
      return [findHook(flags & validationHookFlag ? accountValidationScope : accountExecutionScope, entityId)];
    case "execution":
      return [
        ...(manifest?.executionFunctions ?? []).map(({ executionSelector }) => findRoute(executionSelector)),
        ...(manifest?.executionHooks ?? []).map((hook) =>
          findHook(selectorScope(hook.executionSelector), hook.entityId),
        ),
      ];
  }
}
