import type { Address, Client, Hex } from "viem";
import { getCode } from "viem/actions";
import { addresses } from "../../bindings/addresses.js";
import type { ContractCall } from "../account/calls.js";
import { type AccountConfiguration, readConfiguration } from "../configuration/getAccountConfiguration.js";
import { encodeUninstallModule } from "../configuration/modules.js";
import { encodeDisableOwner, encodeSetRoot } from "../configuration/roots.js";
import { delegationPrefix } from "../eip7702/getDelegate.js";
import { encodeUninstallValidation } from "../erc6900/validations.js";
import { assertDeployed, assertNonZeroAddress } from "../errors/assertions.js";
import { InvalidArgumentError } from "../errors/base.js";
import { toRevokeAllSessionsCall } from "../sessions/management.js";
import { encodeAddPasskey, encodeRemovePasskey, getPasskeys, isPasskeyRoot } from "./keys.js";
import { isSameKey, type Passkey, toStoredPasskey } from "./passkey.js";
import { toPasskeyValidator } from "./toPasskeyValidator.js";
import { getRootSetup } from "./withPasskeyOwner.js";

export type GetReplaceOwnerWithPasskeyCallsParameters = { account: Address; passkey: Passkey };

type Call = Omit<ContractCall, "value">;
type Validation = AccountConfiguration["validations"][number];

/**
 * The calls of one operation, for the present owner to send, after which the passkey is the account's only key. The
 * owner could have given itself any other validation, passkey or session, so all of those go too.
 */
export async function getReplaceOwnerWithPasskeyCalls(
  client: Client,
  { account, passkey }: GetReplaceOwnerWithPasskeyCallsParameters,
): Promise<Call[]> {
  assertNonZeroAddress("account", account);
  toStoredPasskey(passkey, "passkey");
  const [code] = await Promise.all([
    getCode(client, { address: account }),
    assertDeployed(client, "Mortise's passkey validator", addresses.passkeyValidator),
  ]);
  if (code?.startsWith(delegationPrefix)) {
    throw new InvalidArgumentError("account", "is an EIP-7702 account, whose own key cannot be revoked.");
  }
  const validations = code ? (await readConfiguration(client, account)).validations : [];
  const toSelf = (data: Hex): Call => ({ to: account, data });
  const others = validations.filter((validation) => !isPasskeyRoot(validation) && !holdsNoKey(validation));
  // One of these would be in the new validator's way. The rest wait until there is a root to spare.
  const isInTheWay = ({ address, entityId }: Validation) => address === addresses.passkeyValidator && entityId === 0;

  return [
    ...others.filter(isInTheWay).flatMap(encodeRemoval).map(toSelf),
    ...(validations.some(isPasskeyRoot)
      ? await swapKeys(client, account, passkey)
      : getRootSetup(toPasskeyValidator({ owner: passkey })).map(toSelf)),
    ...others
      .filter((validation) => !isInTheWay(validation))
      .flatMap(encodeRemoval)
      .map(toSelf),
    toSelf(encodeDisableOwner()),
    // Also where the session validator is not installed: sessions can be written into it beforehand.
    toRevokeAllSessionsCall(),
  ];
}

/** The session validator is emptied instead, and the request module lets payees collect only what was approved. */
function holdsNoKey({ address, isRoot }: Validation): boolean {
  return !isRoot && (address === addresses.sessionKeyValidator || address === addresses.requestModule);
}

function encodeRemoval(validation: Validation): Hex[] {
  const { address, entityId, isRoot, isErc7579 } = validation;
  const uninstall = isErc7579
    ? encodeUninstallModule({ type: "validator", address, force: true })
    : encodeUninstallValidation({ address, entityId });
  return isRoot ? [encodeSetRoot(validation, false), uninstall] : [uninstall];
}

/** A set is never empty and may be full, so one old key stays until the new one is in. */
async function swapKeys(client: Client, account: Address, passkey: Passkey): Promise<Call[]> {
  const key = toStoredPasskey(passkey, "passkey");
  const stored = await getPasskeys(client, { account });
  const removals = stored.filter((each) => !isSameKey(each, key)).map(({ index }) => encodeRemovePasskey({ index }));
  const addition = removals.length === stored.length ? [encodeAddPasskey({ passkey })] : [];
  return [...removals.slice(1), ...addition, ...removals.slice(0, 1)].map((data) => ({
    to: addresses.passkeyValidator,
    data,
  }));
}
