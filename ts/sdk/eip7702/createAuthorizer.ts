import { isAddressEqual, type SignedAuthorization } from "viem";
import { verifyAuthorization } from "viem/utils";
import type { Contracts } from "../account/contracts.js";
import type { Origin } from "../account/origin.js";
import { AuthorizationRequiredError, InvalidArgumentError } from "../errors/base.js";
import type { Key } from "../signers/key.js";

type Operation = { authorization?: SignedAuthorization | undefined; signature?: string | undefined };

/**
 * Keeps viem's placeholder authorization from being submitted.
 *
 * viem gives an undelegated EOA's operation an authorization with a made-up signature, and sends it as it is. That is
 * right for estimates and paymaster quotes, because whoever sees a real authorization can apply it. So the real one is
 * signed together with the operation, and written into the object that viem is about to send.
 */
export function createAuthorizer(eoa: Key, origin: Origin, { implementation }: Contracts) {
  const { address, localAccount } = eoa;
  const awaitingOurSignature = new WeakSet<SignedAuthorization>();

  const isSigned = (authorization: SignedAuthorization) =>
    verifyAuthorization({ address, authorization }).catch(() => false);

  return {
    /** viem asks for a stub only if the caller gave no signature, and then goes on to ask for the real one. */
    onStub({ authorization }: Operation): void {
      if (authorization) awaitingOurSignature.add(authorization);
    },

    /** The last step at which the account sees an operation that brings its own signature. */
    async onPrepare({ authorization, signature }: Operation): Promise<void> {
      if (!authorization || awaitingOurSignature.delete(authorization) || signature === undefined) return;
      if (await isSigned(authorization)) return;
      throw new AuthorizationRequiredError({ address, because: "the operation brings a `signature` without one" });
    },

    async onSign({ authorization }: Operation, chainId: number): Promise<void> {
      if (!authorization) {
        if (await origin.isDeployed()) return;
        throw new AuthorizationRequiredError({ address, because: "the operation has none" });
      }
      if (!isAddressEqual(authorization.address, implementation)) {
        throw new InvalidArgumentError(
          "authorization",
          `delegates to ${authorization.address}, not to ${implementation}.`,
        );
      }
      if (authorization.chainId !== chainId && authorization.chainId !== 0) {
        throw new InvalidArgumentError("authorization", `is for chain ${authorization.chainId}, not for ${chainId}.`);
      }
      if (await isSigned(authorization)) return;
      if (!localAccount?.signAuthorization) {
        throw new AuthorizationRequiredError({ address, because: "only a local account can sign one here" });
      }
      // Always for one chain: an unsigned request is no proof that the user opted out of that.
      const { nonce } = authorization;
      Object.assign(authorization, await localAccount.signAuthorization({ address: implementation, chainId, nonce }));
    },
  };
}
