import {
  type Address,
  bytesToHex,
  type Client,
  encodeAbiParameters,
  encodeFunctionData,
  type Hash,
  type Hex,
  isAddressEqual,
  keccak256,
  parseAbi,
  parseAbiParameters,
} from "viem";
import { getChainId, readContract } from "viem/actions";
import { emailRecoveryModuleAbi as abi } from "../../../bindings/abis.js";
import { assertBytes, assertNonZeroAddress } from "../../errors/assertions.js";
import { InvalidArgumentError } from "../../errors/base.js";
import { assertMember } from "../members.js";
import { assertCanOwn, type RecoveryOwner, toNewOwnerStruct } from "../newOwner.js";
import { formatVote, type OwnerSwap } from "./commands.js";
import { checked, EmailRecoveryError } from "./errors.js";
import { type EmailModule, type EmailRecoveryCall, type EmailRecoveryTarget, resolveTarget } from "./module.js";
import { requireEmailRecovery } from "./state.js";

export type PrepareEmailRecoveryParameters = EmailRecoveryTarget & {
  /** One address, any `threshold` of several, or a passkey. The Safe module takes one address. */
  newOwner: RecoveryOwner;
  /** The owner who leaves, for the Safe module. */
  oldOwner?: Address | undefined;
  /** Tells two requests for one change apart. Defaults to a random one. */
  salt?: Hash | undefined;
};

/** Plain data. Keep it: every vote must be for this one request, and completion needs it too. */
export type EmailRecoveryRequest = {
  account: Address;
  module: EmailModule;
  recoveryData: Hex;
  recoveryHash: Hash;
  /** What each guardian sends as the subject. */
  command: string;
};

export const newOwnerParameters = parseAbiParameters([
  "NewOwner newOwner, bytes32 salt",
  "struct NewOwner { address[] owners; uint256 threshold; Passkey passkey; }",
  "struct Passkey { bytes32 x; bytes32 y; bool requiresUserVerification; }",
]);
export const swapParameters = parseAbiParameters("address oldOwner, address newOwner, bytes32 salt");
const hashParameters = parseAbiParameters(
  "uint256 chainId, address module, address account, uint256 nonce, bytes32 data",
);
const safeAbi = parseAbi(["function getOwners() view returns (address[])"]);

/** Describes an owner change for guardians to vote on. It holds until the account cancels or changes a setting. */
export async function prepareEmailRecovery(
  client: Client,
  parameters: PrepareEmailRecoveryParameters,
): Promise<EmailRecoveryRequest> {
  const { account, module, address } = resolveTarget(parameters);
  const { newOwner, oldOwner, salt = bytesToHex(crypto.getRandomValues(new Uint8Array(32))) } = parameters;
  assertBytes("salt", salt, 32);
  if (module !== "safe" && oldOwner !== undefined) {
    throw new InvalidArgumentError("oldOwner", 'is only for `module: "safe"`. The other modules replace every owner.');
  }
  const { nonce, acceptedWeight, threshold } = await requireEmailRecovery(client, parameters);
  if (acceptedWeight < threshold) {
    throw new EmailRecoveryError(
      "RECOVERY_BELOW_THRESHOLD",
      `Guardians of weight ${acceptedWeight} have accepted, and a recovery needs ${threshold}.`,
    );
  }

  const swap = module === "safe" ? await checkSwap(client, parameters) : undefined;
  await assertCanOwn(client, newOwner, account);
  const recoveryData = swap
    ? encodeAbiParameters(swapParameters, [swap.oldOwner, swap.newOwner, salt])
    : encodeAbiParameters(newOwnerParameters, [toNewOwnerStruct(newOwner, account), salt]);
  const chainId = BigInt(await getChainId(client));
  const recoveryHash = keccak256(
    encodeAbiParameters(hashParameters, [chainId, address, account, nonce, keccak256(recoveryData)]),
  );
  return { account, module, recoveryData, recoveryHash, command: formatVote(parameters, recoveryHash, swap) };
}

/** For anyone to send. While it is too early, the error says from when it is possible. */
export async function getCompleteEmailRecoveryCall(
  client: Client,
  { recoveryData, ...target }: EmailRecoveryTarget & { recoveryData: Hex },
): Promise<EmailRecoveryCall> {
  const { account, address } = resolveTarget(target);
  assertBytes("recoveryData", recoveryData);
  await requireEmailRecovery(client, target);
  const data = encodeFunctionData({ abi, functionName: "completeRecovery", args: [account, recoveryData] });
  return checked(client, { to: address, data });
}

/** For anyone to send, once a request has expired. */
export async function getClearEmailRequestCall(
  client: Client,
  { recoveryHash, ...target }: EmailRecoveryTarget & { recoveryHash: Hash },
): Promise<EmailRecoveryCall> {
  const { account, address } = resolveTarget(target);
  assertBytes("recoveryHash", recoveryHash, 32);
  await requireEmailRecovery(client, target);
  const data = encodeFunctionData({ abi, functionName: "cancelExpiredRecovery", args: [account, recoveryHash] });
  return checked(client, { to: address, data });
}

async function checkSwap(client: Client, parameters: PrepareEmailRecoveryParameters): Promise<OwnerSwap> {
  const { account, oldOwner, newOwner } = parameters;
  assertNonZeroAddress("oldOwner", oldOwner);
  if (typeof newOwner !== "string") throw new InvalidArgumentError("newOwner", "must be one address, for a Safe.");
  assertMember("newOwner", newOwner, account);
  const owners = await readContract(client, { address: account, abi: safeAbi, functionName: "getOwners" });
  const isOwner = (address: Address) => owners.some((owner) => isAddressEqual(owner, address));
  if (!isOwner(oldOwner)) throw new InvalidArgumentError("oldOwner", `must be one of ${owners.join(", ")}.`);
  if (isOwner(newOwner)) throw new InvalidArgumentError("newOwner", "is an owner of the Safe already.");
  return { oldOwner, newOwner };
}
