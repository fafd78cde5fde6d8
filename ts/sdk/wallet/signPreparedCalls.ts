import { AuthorizationRequiredError, InvalidArgumentError } from "../errors/base.js";
import { checkOperation, toOperationSignable } from "./checkOperation.js";
import type { WalletContext } from "./context.js";
import { allContracts } from "./factory.js";
import type { PreparedCalls, SignedCalls } from "./types.js";

/** Checks again, since a preparation may have been stored or passed on since it was made. */
export async function signPreparedCalls(context: WalletContext, prepared: PreparedCalls): Promise<SignedCalls> {
  const match = allContracts
    .map((contracts) => toOperationSignable(context, prepared, contracts))
    .find(({ hash }) => hash === prepared.hash);
  if (!match) throw new InvalidArgumentError("prepared", "was changed after `prepareCalls`, or is for another chain.");
  checkOperation(context, prepared, match.contracts);

  const { localAccount } = context.key;
  if (prepared.authorization && !localAccount?.signAuthorization) {
    throw new AuthorizationRequiredError({
      address: prepared.request.account,
      because: "only a local account can sign one. With a wallet, pass the `account` that `requestAccount` gives",
    });
  }
  const { encoded, ...signature } = await context.key.sign(match.signable);
  const authorization = prepared.authorization && (await localAccount?.signAuthorization?.(prepared.authorization));
  return { ...prepared, ...signature, authorization };
}
