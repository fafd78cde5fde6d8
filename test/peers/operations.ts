// Sends user operations straight to an EntryPoint, one to a transaction.
import {
  type Address,
  BaseError,
  ContractFunctionRevertedError,
  encodeFunctionData,
  type Hex,
  parseEther,
  parseEventLogs,
  parseGwei,
  type TransactionReceipt,
} from "viem";
import {
  entryPoint07Abi,
  entryPoint07Address,
  getUserOperationHash,
  toPackedUserOperation,
  type UserOperation,
} from "viem/account-abstraction";
import { type AnvilClient, addressFor, type Call, transact } from "./client.js";

export type Operation = UserOperation<"0.7">;

/** The part of a viem `SmartAccount` that makes an operation. */
export type OperationSender = {
  address: Address;
  /** Defaults to 0.7. What is used here of its ABI is the same in 0.8. */
  entryPoint?: { address: Address };
  /** Fields to add before the operation is signed, such as a paymaster's or an EIP-7702 authorization. */
  getExtraFields?(operation: Operation): Promise<Partial<Operation>>;
  getFactoryArgs(): Promise<{ factory?: Address; factoryData?: Hex }>;
  getNonce(): Promise<bigint>;
  encodeCalls(calls: readonly Call[]): Promise<Hex>;
  signUserOperation(operation: Operation): Promise<Hex>;
};

export const entryPoint = { address: entryPoint07Address, abi: entryPoint07Abi } as const;

export const BENEFICIARY = addressFor("beneficiary");

/** One set for every account, so that these fields cost each of them the same calldata. */
const GAS_FIELDS = {
  verificationGasLimit: 500_000n,
  callGasLimit: 400_000n,
  preVerificationGas: 50_000n,
  maxFeePerGas: parseGwei("20"),
  maxPriorityFeePerGas: parseGwei("1"),
};

type GasFields = Partial<typeof GAS_FIELDS>;

export async function fundDeposit(
  client: AnvilClient,
  account: Address,
  to: Address = entryPoint.address,
): Promise<void> {
  const data = encodeFunctionData({ abi: entryPoint.abi, functionName: "depositTo", args: [account] });
  await transact(client, { to, value: parseEther("1"), data });
}

export function hashOperation(client: AnvilClient, userOperation: Operation): Hex {
  return getUserOperationHash({
    chainId: client.chain.id,
    entryPointAddress: entryPoint.address,
    entryPointVersion: "0.7",
    userOperation,
  });
}

export async function buildOperation(
  sender: OperationSender,
  calls: readonly Call[],
  gas: GasFields = {},
): Promise<Operation> {
  const bare: Operation = {
    sender: sender.address,
    nonce: await sender.getNonce(),
    ...(await sender.getFactoryArgs()),
    callData: await sender.encodeCalls(calls),
    ...GAS_FIELDS,
    ...gas,
    signature: "0x",
  };
  const operation = { ...bare, ...(await sender.getExtraFields?.(bare)) };
  return { ...operation, signature: await sender.signUserOperation(operation) };
}

/** The EntryPoint's reason for refusing the operation, such as "AA24 signature error". Nothing is sent. */
export async function refusalOf(
  client: AnvilClient,
  operation: Operation,
  address: Address = entryPoint.address,
): Promise<string | undefined> {
  try {
    await client.simulateContract({ ...handleOps(operation), address, ...authorizationOf(operation) });
    return undefined;
  } catch (error) {
    const revert = error instanceof BaseError && error.walk((cause) => cause instanceof ContractFunctionRevertedError);
    const isRefusal = revert instanceof ContractFunctionRevertedError && revert.data?.errorName.startsWith("FailedOp");
    if (!isRefusal) throw error;
    return String(revert.data?.args?.[1]);
  }
}

/** Throws unless the operation is both accepted and executed. */
export async function sendOperation(
  client: AnvilClient,
  sender: OperationSender,
  calls: readonly Call[],
  gas: GasFields = {},
): Promise<TransactionReceipt> {
  const operation = await buildOperation(sender, calls, gas);
  const to = (sender.entryPoint ?? entryPoint).address;
  const refusal = await refusalOf(client, operation, to);
  if (refusal) throw new Error(`The EntryPoint refused the operation of ${sender.address}: ${refusal}`);

  const data = encodeFunctionData(handleOps(operation));
  const receipt = await transact(client, { to, data, ...authorizationOf(operation) });
  const events = parseEventLogs({ abi: entryPoint.abi, logs: receipt.logs });
  if (!events.some((event) => event.eventName === "UserOperationEvent" && event.args.success)) {
    const reason = events.find((event) => event.eventName === "UserOperationRevertReason")?.args.revertReason;
    throw new Error(`The calls of ${sender.address} reverted with ${reason ?? "no data"}.`);
  }
  return receipt;
}

function handleOps(operation: Operation) {
  const args = [[toPackedUserOperation(operation)], BENEFICIARY] as const;
  return { abi: entryPoint.abi, functionName: "handleOps", args } as const;
}

function authorizationOf({ authorization }: Operation) {
  return authorization && { authorizationList: [authorization] };
}
