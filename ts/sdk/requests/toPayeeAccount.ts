import { type Client, type Hex, hexToBigInt, isAddressEqual, size, slice, zeroAddress } from "viem";
import type { SmartAccount, UserOperation } from "viem/account-abstraction";
import { getChainId } from "viem/actions";
import { type Call, decodeCalls, encodeCalls } from "../account/calls.js";
import { getContracts, type MortiseEntryPointVersion } from "../account/contracts.js";
import { readNonce } from "../account/nonce.js";
import { assertSender, toOperationToSign } from "../account/operation.js";
import { isModuleInstalled } from "../configuration/isModuleInstalled.js";
import { assertUint } from "../errors/assertions.js";
import { CannotSignError, InvalidArgumentError } from "../errors/base.js";
import { type Owner, toKey } from "../signers/key.js";
import { toCollectRequestCall } from "./calls.js";
import { PaymentRequestError, toError } from "./errors.js";
import { type PaymentRequestReference, requestModule } from "./module.js";
import { getPaymentRequest } from "./reads.js";
import { type PaymentRequest, statuses } from "./request.js";

export type ToPayeeAccountParameters = {
  /** Reads the chain. */
  client: Client;
  request: PaymentRequestReference;
  /** The request's payee. A bare address can prepare operations, but not sign them. */
  payee: Owner;
  /** That of the payer's account. Defaults to "0.7". */
  entryPointVersion?: MortiseEntryPointVersion | undefined;
};

const laneCount = 2n ** 31n;

/**
 * Creates a viem smart account with which a payee collects one request on the payer's account. That may be any account
 * whose nonce key is `validator ‖ lane`, as Mortise's and Safe7579's are.
 *
 * @example
 * const account = await toPayeeAccount({ client, request, payee: privateKeyToAccount(key) });
 * await bundlerClient.sendUserOperation({ account, calls: [toCollectRequestCall(request)] });
 */
export async function toPayeeAccount(parameters: ToPayeeAccountParameters): Promise<SmartAccount> {
  const { client } = parameters;
  const contracts = getContracts(parameters.entryPointVersion);
  const key = await toKey(parameters.payee, "payee");
  const { payer, id, payee } = await getPaymentRequest(client, parameters.request);
  if (payee !== key.address) {
    throw new InvalidArgumentError("payee", `is ${key.address}, but the request's payee is ${payee}.`);
  }
  const chainId = client.chain?.id ?? (await getChainId(client));

  /** Throws unless the payee can make these calls now. */
  async function check(calls: readonly Call[]): Promise<PaymentRequest> {
    const request = await getPaymentRequest(client, { payer, id });
    assertCollects(request, calls);
    if (await isModuleInstalled(client, payer, { type: "validator", address: requestModule.address })) return request;
    throw new PaymentRequestError({
      code: "REQUEST_NOT_SET_UP",
      message: `${payer} has not installed the request module as a validator. Collect directly instead.`,
    });
  }

  async function toSignature(operation: Partial<UserOperation>, method: "sign" | "stub"): Promise<Hex> {
    const { hash } = toOperationToSign(operation, { chainId, contracts, sender: payer });
    return (await key[method]({ type: "message", message: { raw: hash } })).signature;
  }

  const account = {
    type: "smart",
    address: payer,
    client,
    entryPoint: contracts.entryPoint,
    getAddress: async () => payer,
    getFactoryArgs: async () => ({}),
    isDeployed: async () => true,
    decodeCalls: async (callData: Hex) => decodeCalls(callData, payer),

    async encodeCalls(calls: readonly Call[]) {
      await check(calls);
      return encodeCalls(calls);
    },

    /** Lanes count from one that comes from the id, so that payees do not queue behind each other. */
    async getNonce({ key: offset = 0n }: { key?: bigint | undefined } = {}) {
      assertUint("key", offset, 31);
      const lane = laneCount + ((id + offset) % laneCount);
      return readNonce(client, contracts.entryPoint.address, payer, (hexToBigInt(requestModule.address) << 32n) | lane);
    },

    getStubSignature: (operation: Partial<UserOperation> = {}) => toSignature(operation, "stub"),

    async signUserOperation(operation: Partial<UserOperation>) {
      assertSender(operation, payer);
      const { callData = "0x" } = operation;
      const calls = decodeCalls(callData, payer);
      if (callData.toLowerCase() !== encodeCalls(calls).toLowerCase()) throw toError("NotACollection", []);
      assertGasCovered(await check(calls), operation);
      return toSignature(operation, "sign");
    },

    userOperation: {
      // The bundler's estimate would fail as well, but not every account passes the reason on.
      async estimateGas(operation: Partial<UserOperation>) {
        if (operation.paymaster) assertGasCovered(await getPaymentRequest(client, { payer, id }), operation);
        return undefined;
      },
    },

    sign: refuseMessage,
    signMessage: refuseMessage,
    signTypedData: refuseMessage,
  };
  return account as unknown as SmartAccount;
}

function assertCollects(request: PaymentRequest, calls: readonly Call[]): void {
  const { to = zeroAddress, value, data = "0x" } = calls[0] ?? {};
  const amount = size(data) < 32 ? 0n : hexToBigInt(slice(data, -32));
  const isOneCall = calls.length === 1 && isAddressEqual(to, requestModule.address) && !value;
  if (!isOneCall || amount === 0n || data.toLowerCase() !== toCollectRequestCall({ ...request, amount }).data) {
    throw toError("NotACollection", []);
  }
  const { id, status } = request;
  if (status !== "approved") throw toError("WrongRequestStatus", [id, statuses.indexOf(status)]);
  if (amount > request.amount) throw toError("AmountOutsideRequest", [amount, request.amount]);
  if (request.amountDue === 0n) throw toError("PaymentNotDue", [id, request.nextDueAt]);
}

function assertGasCovered({ gas }: PaymentRequest, operation: Partial<UserOperation>): void {
  const { callGasLimit = 0n, verificationGasLimit = 0n, preVerificationGas = 0n, maxFeePerGas = 0n } = operation;
  if (operation.paymaster) {
    if (gas.sponsor && isAddressEqual(operation.paymaster, gas.sponsor)) return;
    throw toError("PaymasterNotASponsor", [operation.paymaster]);
  }
  const cost = (callGasLimit + verificationGasLimit + preVerificationGas) * maxFeePerGas;
  const left = gas.prepaid + gas.allowance;
  if (cost > left) throw toError("GasBudgetExceeded", [cost, left]);
}

async function refuseMessage(): Promise<never> {
  throw new CannotSignError("A payee signs no messages for the payer.");
}
