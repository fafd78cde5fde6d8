import { AbiCoder, type BaseWallet, getBytes, solidityPacked, ZeroAddress, zeroPadBytes } from "ethers";
import { type MortiseAccount, MortiseAccount__factory } from "mortise/bindings";
import type { Deployment } from "./fixtures";

// These tests encode with ethers alone, so that they check the contracts independently of the SDK.

export type Call = { to: string; value?: bigint; data?: string };

export type Operation = Awaited<ReturnType<typeof buildOperation>>;

const operationTypes = {
  PackedUserOperation: [
    { name: "sender", type: "address" },
    { name: "nonce", type: "uint256" },
    { name: "initCode", type: "bytes" },
    { name: "callData", type: "bytes" },
    { name: "accountGasLimits", type: "bytes32" },
    { name: "preVerificationGas", type: "uint256" },
    { name: "gasFees", type: "bytes32" },
    { name: "paymasterAndData", type: "bytes" },
  ],
};

/** The arguments of ERC-7579's `execute` for a batch. */
export function batch(calls: Call[], { tryMode = false } = {}): [mode: string, executionCalldata: string] {
  const executions = calls.map(({ to, value = 0n, data = "0x" }) => [to, value, data]);
  return [
    zeroPadBytes(tryMode ? "0x0101" : "0x01", 32),
    AbiCoder.defaultAbiCoder().encode(["(address,uint256,bytes)[]"], [executions]),
  ];
}

/** An unsigned operation with generous gas limits, for the built-in owner unless `validator` is given. */
export async function buildOperation(
  { entryPoint }: Deployment,
  account: MortiseAccount,
  { calls, initCode = "0x", validator = ZeroAddress }: { calls: Call[]; initCode?: string; validator?: string },
) {
  const sender = await account.getAddress();
  return {
    sender,
    nonce: (await entryPoint.getFunction("getNonce")(sender, BigInt(validator) << 32n)) as bigint,
    initCode,
    callData: MortiseAccount__factory.createInterface().encodeFunctionData("execute(bytes32,bytes)", batch(calls)),
    accountGasLimits: solidityPacked(["uint128", "uint128"], [1_000_000, 1_000_000]),
    preVerificationGas: 50_000n,
    gasFees: solidityPacked(["uint128", "uint128"], [10n ** 9n, 10n ** 10n]),
    paymasterAndData: "0x",
    signature: "0x",
  };
}

/** The EIP-191 signature over the operation's hash: the owner's on EntryPoint 0.7, and OwnableValidator's on both. */
export async function signOperationHash({ entryPoint }: Deployment, signer: BaseWallet, operation: Operation) {
  return signer.signMessage(getBytes(await entryPoint.getFunction("getUserOpHash")(operation)));
}

export async function signAsOwner(deployment: Deployment, owner: BaseWallet, operation: Operation): Promise<Operation> {
  const { version, chainId, entryPoint } = deployment;
  const domain = { name: "ERC4337", version: "1", chainId, verifyingContract: await entryPoint.getAddress() };
  const signature =
    version === "0.7"
      ? await signOperationHash(deployment, owner, operation)
      : await owner.signTypedData(domain, operationTypes, operation);
  return { ...operation, signature };
}

export function handleOps({ entryPoint, bundler }: Deployment, ...operations: Operation[]) {
  return entryPoint.getFunction("handleOps")(operations, bundler, { gasLimit: 10_000_000 });
}
