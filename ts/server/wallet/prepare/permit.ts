import { type Address, concat, domainSeparator, erc20Abi, maxUint256, parseAbi, type TypedDataDomain } from "viem";
import { isContractRefusal } from "../../../sdk/errors/causes.js";
import { getPaymasterPermitTypedData, hashSignable, type PaymasterPermit } from "../../../sdk/index.js";
import { RpcError, rpcCodes } from "../../api/RpcError.js";
import type { ServedChain } from "../../chains/connectChain.js";
import type { WalletAccount } from "../accounts/resolveAccount.js";
import { bindToAccount } from "../sign/bindToAccount.js";
import { requireSignature, toSignatureRequest } from "../sign/signatures.js";
import type { PrepareRequest } from "./request.js";

const abi = parseAbi([
  "function name() view returns (string)",
  "function version() view returns (string)",
  "function nonces(address) view returns (uint256)",
  "function DOMAIN_SEPARATOR() view returns (bytes32)",
]);

/** In `permitDetails`, whose deadline clients hold in 32 bits, this stands for a permit without an end. */
const noDeadline = 0n;

interface Parties {
  account: WalletAccount;
  paymaster: Address;
}

/** The first round: the item that asks for a permit, if the allowance is under the caller's threshold. */
export async function askForPermit(request: PrepareRequest, parties: Parties, now: number) {
  const { paymasterService } = request.capabilities;
  const erc20 = paymasterService?.erc20;
  if (!erc20?.preOpSettings?.autoPermit) return undefined;
  const { below, amount, durationSeconds } = erc20.preOpSettings.autoPermit;
  const allowance = await parties.account.chain.client.readContract({
    address: erc20.tokenAddress,
    abi: erc20Abi,
    functionName: "allowance",
    args: [parties.account.address, parties.paymaster],
  });
  if (allowance >= below) return undefined;

  const permitDetails = { value: amount, deadline: durationSeconds ? BigInt(now) + durationSeconds : noDeadline };
  const { typedData, signable, signer } = await describePermit(request, parties, erc20.tokenAddress, permitDetails);
  const service = { ...paymasterService, erc20: { ...erc20, preOpSettings: { permitDetails } } };
  return {
    type: "paymaster-permit",
    data: typedData,
    signatureRequest: toSignatureRequest(signable, signer),
    modifiedRequest: {
      ...request,
      chainId: BigInt(request.chainId),
      capabilities: { ...request.capabilities, paymasterService: service },
    },
  };
}

/** The second round: the signed permit, in the form that the token will check. */
export async function readPermit(request: PrepareRequest, parties: Parties): Promise<PaymasterPermit | undefined> {
  const erc20 = request.capabilities.paymasterService?.erc20;
  const details = erc20?.preOpSettings?.permitDetails;
  if (!details || !request.paymasterPermitSignature) return undefined;
  const { typedData, signable, signer, frame } = await describePermit(request, parties, erc20.tokenAddress, details);
  const due = { name: "paymasterPermitSignature", digest: hashSignable(signable), signer };
  const signature = await requireSignature(request.paymasterPermitSignature, due);
  const { value, deadline } = typedData.message;
  return { value, deadline, signature: concat([frame.prefix, signature, frame.suffix]) };
}

async function describePermit(
  { capabilities }: PrepareRequest,
  { account, paymaster }: Parties,
  token: Address,
  terms: Omit<PaymasterPermit, "signature">,
) {
  const typedData = getPaymasterPermitTypedData({
    ...(await readToken(account.chain, token, account.address)),
    account: account.address,
    paymaster,
    value: terms.value,
    deadline: terms.deadline === noDeadline ? maxUint256 : terms.deadline,
  });
  return { typedData, ...(await bindToAccount(account, { type: "typedData", typedData }, capabilities.passkey)) };
}

/** Few tokens publish their domain, so it is put together and then checked against the token's own hash of it. */
async function readToken({ client, id }: ServedChain, address: Address, holder: Address) {
  const ifOffered = (error: unknown) => {
    if (!isContractRefusal(error)) throw error;
    return undefined;
  };
  const [name, version = "1", separator, nonce, published] = await Promise.all([
    client.readContract({ address, abi, functionName: "name" }).catch(ifOffered),
    client.readContract({ address, abi, functionName: "version" }).catch(ifOffered),
    client.readContract({ address, abi, functionName: "DOMAIN_SEPARATOR" }).catch(ifOffered),
    client.readContract({ address, abi, functionName: "nonces", args: [holder] }).catch(ifOffered),
    client.getEip712Domain({ address }).catch(() => undefined),
  ]);
  const place = { chainId: id, verifyingContract: address };
  const candidates: TypedDataDomain[] = [
    { name: published?.domain.name ?? name, version: published?.domain.version ?? version, ...place },
    { name, ...place },
  ];
  const domain = candidates.find((domain) => domainSeparator({ domain }) === separator);
  if (domain && nonce !== undefined) return { domain, nonce };
  const message = `The token ${address} has no ERC-2612 permit that can be used. Approve the paymaster beforehand.`;
  throw new RpcError(rpcCodes.refused, message, { code: "PERMIT_NOT_SUPPORTED" });
}
