import type { Address, Client } from "viem";
import type { GetPaymasterDataParameters, GetPaymasterStubDataParameters } from "viem/account-abstraction";
import { getBlock } from "viem/actions";
import { assertCount } from "../errors/assertions.js";
import type { Owner } from "../signers/key.js";
import { getOperationDelegate, type OperationToApprove } from "./approval.js";
import { getSponsorshipGasLimit } from "./charge.js";
import type { TokenPayment } from "./data.js";
import { getPaymasterStubFields, signPaymasterFields } from "./fields.js";

export type ToLocalPaymasterParameters = {
  client: Client;
  paymaster: Address;
  signer: Owner;
  /** Seconds for which an approval holds. Defaults to 600. */
  validFor?: number | undefined;
  /** For the token paymaster only. */
  payment?: TokenPayment | undefined;
};

/** viem's `paymaster` option, for a process that holds a signing key. It approves every operation that it is given. */
export function toLocalPaymaster({ client, paymaster, signer, validFor = 600, payment }: ToLocalPaymasterParameters) {
  assertCount("validFor", validFor, 32);
  const stub = getPaymasterStubFields({ paymaster, payment });
  return {
    getPaymasterStubData: async (request: GetPaymasterStubDataParameters) =>
      payment ? stub : { ...stub, paymasterVerificationGasLimit: getSponsorshipGasLimit(request) },
    async getPaymasterData(request: GetPaymasterDataParameters) {
      const userOperation = request as OperationToApprove;
      const [delegate, { timestamp }] = await Promise.all([
        getOperationDelegate(client, userOperation),
        getBlock(client, { blockTag: "pending" }),
      ]);
      const validUntil = Number(timestamp) + validFor;
      const { chainId } = request;
      return signPaymasterFields({ signer, chainId, paymaster, userOperation, delegate, validUntil, payment });
    },
  };
}
