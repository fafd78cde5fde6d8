import { isAddress, isAddressEqual, zeroAddress } from "viem";
import { z } from "zod";
import { address, bytes, bytes32, chainId, quantity, uuid } from "../../api/fields.js";
import { RpcError, rpcCodes } from "../../api/RpcError.js";
import type { WalletAccount } from "../accounts/resolveAccount.js";
import { assertOnlyKnown, unsupported } from "../capabilities.js";
import { permissions } from "../sessions/findSession.js";
import { passkey } from "../sign/passkeyFields.js";
import { givenSignature } from "../sign/signatures.js";

/** Strict, since a member that we passed over would be a weaker service than was asked for. */
const capability = <Shape extends z.ZodRawShape>(shape: Shape) =>
  z.strictObject({ ...shape, optional: z.boolean().optional() }).optional();

const erc20 = z.strictObject({
  tokenAddress: address,
  maxTokenAmount: quantity(128).optional(),
  preOpSettings: z
    .strictObject({
      autoPermit: z
        .strictObject({ below: quantity(), amount: quantity(), durationSeconds: quantity(30).optional() })
        .optional(),
      permitDetails: z.strictObject({ deadline: quantity(), value: quantity() }).optional(),
    })
    .optional(),
  postOpSettings: z.looseObject({}).optional(),
});

const gasOverride = z
  .union([quantity(120), z.strictObject({ multiplier: z.number().positive().max(1000) })])
  .optional();
const slots = z.record(bytes32, bytes32).optional();

const capabilities = z.looseObject({
  paymasterService: capability({
    policyId: uuid.optional(),
    policyIds: z.array(uuid).min(1).max(10).optional(),
    onlyEstimation: z.boolean().optional(),
    webhookData: z.string().optional(),
    erc20: erc20.optional(),
    url: z.unknown().optional(),
    context: z.unknown().optional(),
  })
    // No other service is ever called, and EIP-5792 has an optional capability passed over.
    .transform((service) => (service?.optional && service.url !== undefined ? undefined : service))
    .optional(),
  permissions: permissions.optional(),
  passkey: passkey.optional(),
  stakedFactory: capability({ address }),
  eip7702Auth: z
    .union([z.literal(true), capability({ account: address.optional(), delegation: z.string().optional() })])
    .optional(),
  nonceOverride: capability({ nonceKey: quantity(192) }),
  gasParamsOverride: capability({
    preVerificationGas: gasOverride,
    verificationGasLimit: gasOverride,
    callGasLimit: gasOverride,
    paymasterVerificationGasLimit: gasOverride,
    paymasterPostOpGasLimit: gasOverride,
    maxFeePerGas: gasOverride,
    maxPriorityFeePerGas: gasOverride,
  }),
  stateOverride: z
    .record(
      address,
      z.strictObject({
        balance: quantity().optional(),
        nonce: quantity(53).optional(),
        code: bytes.optional(),
        state: slots,
        stateDiff: slots,
      }),
    )
    .optional(),
  experimental_dataSuffix: capability({ value: bytes }),
});

const call = z.strictObject({
  to: address,
  data: bytes.optional(),
  value: quantity().optional(),
  capabilities: z.looseObject({}).optional(),
});

export const prepareRequest = z.object({
  from: address.refine((from) => from !== zeroAddress, "must not be zero"),
  chainId,
  calls: z.array(call).default([]),
  capabilities: capabilities.default({}),
  paymasterPermitSignature: givenSignature.optional(),
});

export type PrepareRequest = z.output<typeof prepareRequest>;
export type Capabilities = PrepareRequest["capabilities"];

/** Refuses by name whatever is asked for and cannot be given. */
export function assertServable({ calls, capabilities: asked, paymasterPermitSignature }: PrepareRequest): void {
  assertOnlyKnown(asked, Object.keys(capabilities.shape));
  for (const call of calls) assertOnlyKnown(call.capabilities, []);

  if (asked.passkey && asked.permissions) {
    throw new RpcError(rpcCodes.invalidParams, "passkey and permissions each name who signs. Give one of them.");
  }

  const service = asked.paymasterService;
  if (service?.url !== undefined || service?.context !== undefined) {
    throw unsupported("paymasterService.url", "Only this server's policies sponsor calls. Pass policyId.");
  }
  if (service && !service.policyId === !service.policyIds) {
    throw new RpcError(rpcCodes.invalidParams, "paymasterService: give either policyId or policyIds.");
  }
  const gas = asked.gasParamsOverride;
  if (!service && (gas?.paymasterVerificationGasLimit ?? gas?.paymasterPostOpGasLimit) !== undefined) {
    throw new RpcError(
      rpcCodes.invalidParams,
      "gasParamsOverride sets a paymaster's limit, but there is no paymaster.",
    );
  }
  const [postOpSetting] = Object.keys(service?.erc20?.postOpSettings ?? {});
  if (postOpSetting) {
    throw unsupported(
      `paymasterService.erc20.postOpSettings.${postOpSetting}`,
      "The paymaster is paid before the calls run. Use preOpSettings.autoPermit, or approve it beforehand.",
    );
  }
  const preOpSettings = service?.erc20?.preOpSettings;
  if (!paymasterPermitSignature !== !preOpSettings?.permitDetails) {
    throw new RpcError(rpcCodes.invalidParams, "paymasterPermitSignature and permitDetails go together.");
  }
  if (asked.permissions && (preOpSettings?.autoPermit || preOpSettings?.permitDetails)) {
    throw unsupported("paymasterService.erc20.preOpSettings", "A session signs no permits.");
  }
}

/** An EOA delegates without being asked to, so the capability can only narrow what is acceptable. */
export function assertDelegationFits(
  { eip7702Auth }: Capabilities,
  { address, isEoa, contracts }: WalletAccount,
): void {
  if (!eip7702Auth) return;
  const { account = address, delegation = contracts.implementation } = eip7702Auth === true ? {} : eip7702Auth;
  if (!isEoa || account !== address) {
    throw new RpcError(rpcCodes.invalidParams, "eip7702Auth: from must be the EOA that delegates.");
  }
  if (isAddress(delegation) && isAddressEqual(delegation, contracts.implementation)) return;
  throw unsupported("eip7702Auth.delegation", `The only delegate is ${contracts.implementation}. Leave it out.`);
}
