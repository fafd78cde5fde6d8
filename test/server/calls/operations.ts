import { type Address, type Hex, hashMessage, numberToHex, parseGwei } from "viem";
import {
  entryPoint07Abi,
  formatUserOperationRequest,
  getUserOperationHash,
  toPackedUserOperation,
  type UserOperation,
} from "viem/account-abstraction";
import { getContracts, type MortiseEntryPointVersion } from "../../../ts/sdk/account/contracts.js";
import { toMortiseAccount } from "../../../ts/sdk/index.js";
import type { Calls, Preparation } from "../../../ts/server/wallet/calls/Calls.js";
import { fund, randomAddress, randomKey } from "../../support/accounts.js";
import type { TestChain } from "../../support/stack.js";

export const chainId = 31337;

interface UserOptions {
  entryPointVersion?: MortiseEntryPointVersion;
  eip7702?: boolean;
  funded?: boolean;
}

interface PrepareOptions extends Partial<Pick<Preparation, "calls" | "expiresAt" | "replaces">> {
  lane?: bigint;
  gwei?: string;
  /** Leaves the factory to another operation. */
  held?: boolean;
  /** For a paymaster that does not exist. */
  paymasterData?: Hex;
}

export type Prepared = Awaited<ReturnType<Awaited<ReturnType<typeof createUser>>["prepare"]>>;

/** A new account whose operations are prepared with fixed limits, so that a test picks every field that matters. */
export async function createUser(chain: TestChain, store: Calls, options: UserOptions = {}) {
  const { entryPointVersion = "0.7", eip7702 = false, funded = true } = options;
  const owner = randomKey();
  const account = await toMortiseAccount({ client: chain.publicClient, owner, entryPointVersion, eip7702 });
  const { entryPoint, implementation } = getContracts(entryPointVersion);
  const sender = account.address;
  const payee = randomAddress();
  if (funded) await fund(chain, sender);

  /** By default it pays the payee one wei. */
  async function prepare({ lane = 0n, gwei = "10", held, paymasterData, ...rest }: PrepareOptions = {}) {
    const { calls = [{ to: payee, value: 1n }], expiresAt = Math.floor(Date.now() / 1000) + 600, replaces } = rest;
    const isNew = !(await chain.publicClient.getCode({ address: sender }));
    const { factory, factoryData } = isNew && !eip7702 ? await account.getFactoryArgs() : {};
    const deployment = factory && factoryData && { factory, factoryData };
    const authorization = isNew && eip7702 ? { address: implementation, chainId, nonce: 0 } : undefined;
    const userOperation = {
      sender,
      nonce: await chain.publicClient.readContract({
        address: entryPoint.address,
        abi: entryPoint07Abi,
        functionName: "getNonce",
        args: [sender, lane],
      }),
      ...(!held && deployment),
      ...(paymasterData && {
        paymaster: randomAddress(),
        paymasterData,
        paymasterVerificationGasLimit: 100_000n,
        paymasterPostOpGasLimit: 0n,
      }),
      callData: await account.encodeCalls(calls),
      callGasLimit: 300_000n,
      verificationGasLimit: 500_000n,
      preVerificationGas: 200_000n,
      maxFeePerGas: parseGwei(gwei),
      maxPriorityFeePerGas: parseGwei(gwei),
    };
    const hash = getUserOperationHash({
      chainId,
      entryPointAddress: entryPoint.address,
      entryPointVersion,
      userOperation: { ...userOperation, signature: "0x" },
    });
    const digest = entryPointVersion === "0.7" ? hashMessage({ raw: hash }) : hash;
    const preparation: Preparation = {
      ...{ chainId, entryPointVersion, hash, userOperation, calls, digest, authorization, expiresAt, replaces },
      signer: owner.address,
      frame: { prefix: "0x", suffix: "0x" },
      awaitsDeployment: held ? deployment : undefined,
    };
    await store.savePreparation(preparation);

    const signature = await owner.sign({ hash: digest });
    const item = toItem("user-operation-v070", formatUserOperationRequest(userOperation), signature);
    const signed = authorization && (await owner.signAuthorization(authorization));
    const authorizationItem =
      signed &&
      toItem(
        "authorization",
        { address: implementation, nonce: "0x0" },
        { r: signed.r, s: signed.s, yParity: numberToHex(signed.yParity ?? 0) },
      );
    const request = authorizationItem ? { type: "array", data: [authorizationItem, item] } : item;
    return { hash, preparation, item, authorizationItem, request, operation: { ...userOperation, signature } };
  }

  return { owner, address: sender, payee, prepare, paid: () => chain.publicClient.getBalance({ address: payee }) };
}

function toItem<Data, Signature>(type: string, data: Data, signature: Signature) {
  return { type, chainId: numberToHex(chainId), data, signature: { type: "secp256k1", data: signature } };
}

/** Includes operations of EntryPoint 0.7 in one transaction, as any bundler could. */
export async function bundle(chain: TestChain, ...prepared: { operation: UserOperation<"0.7"> }[]): Promise<Hex> {
  const beneficiary: Address = chain.walletClient.account.address;
  const hash = await chain.walletClient.writeContract({
    address: getContracts("0.7").entryPoint.address,
    abi: entryPoint07Abi,
    functionName: "handleOps",
    args: [prepared.map(({ operation }) => toPackedUserOperation(operation)), beneficiary],
    gas: 10_000_000n,
  });
  const { status } = await chain.publicClient.waitForTransactionReceipt({ hash });
  if (status !== "success") throw new Error("The bundle reverted.");
  return hash;
}
