// The one shape that every ERC-7579 peer account takes here.
import type { Address, Hex } from "viem";
import type { AnvilClient, Call } from "./client.js";
import { encodeExecute } from "./erc7579.js";
import { entryPoint, hashOperation, type OperationSender } from "./operations.js";

/** `data` is what the module's `onInstall` or `onUninstall` receives: each peer adds its own wrapping. */
export type Module = { type: "validator" | "executor"; address: Address; data: Hex };

export type AccountSetup = { validator: Address; installData: Hex; salt: bigint };

/** An account whose address is known. Its first operation deploys it. */
export type PeerAccount = {
  address: Address;
  factory: Address;
  factoryData: Hex;
  /** For a peer that finishes its set-up in the first operation's calldata. */
  wrapFirstCallData?(callData: Hex): Hex;
  nonceKey(validator: Address): bigint;
  installModule(module: Module): Call;
  uninstallModule(module: Module): Promise<Call>;
  /** Addresses an ERC-1271 signature to a validator. */
  routeSignature(validator: Address, signature: Hex): Hex;
};

export type AccountFactory = (setup: AccountSetup) => Promise<PeerAccount>;

export type Peer = {
  name: string;
  /** Deploys the peer's shared contracts. The chain needs `PEER_ANVIL_ARGS`. */
  deploy(client: AnvilClient): Promise<AccountFactory>;
};

/** The published builds of Kernel and of the reference account exceed EIP-170. */
export const PEER_ANVIL_ARGS = ["--disable-code-size-limit"];

/** Drives an account through one of its validators. `sign` is given the operation's hash. */
export function toSender(
  client: AnvilClient,
  account: PeerAccount,
  { validator, sign }: { validator: Address; sign(hash: Hex): Promise<Hex> },
): OperationSender {
  const { address, factory, factoryData, wrapFirstCallData } = account;
  const isDeployed = async () => (await client.getCode({ address })) !== undefined;
  return {
    address,
    getFactoryArgs: async () => ((await isDeployed()) ? {} : { factory, factoryData }),
    getNonce: () =>
      client.readContract({ ...entryPoint, functionName: "getNonce", args: [address, account.nonceKey(validator)] }),
    async encodeCalls(calls) {
      const callData = encodeExecute(calls);
      return wrapFirstCallData && !(await isDeployed()) ? wrapFirstCallData(callData) : callData;
    },
    signUserOperation: (operation) => sign(hashOperation(client, operation)),
  };
}
