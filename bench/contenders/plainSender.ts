import type { Address, Hex } from "viem";
import type { AnvilClient, Call } from "../../test/peers/client.js";
import { entryPoint, hashOperation, type OperationSender } from "../../test/peers/operations.js";

type PlainAccount = {
  address: Address;
  factory: Address;
  factoryData: Hex;
  encodeCalls(calls: readonly Required<Call>[]): Hex;
  /** Is given the operation's hash. */
  sign(hash: Hex): Promise<Hex>;
};

/** Drives an account that has one owner and uses nonce key zero. */
export function toPlainSender(client: AnvilClient, account: PlainAccount): OperationSender {
  const { address, factory, factoryData, encodeCalls, sign } = account;
  return {
    address,
    getFactoryArgs: async () => ((await client.getCode({ address })) ? {} : { factory, factoryData }),
    getNonce: () => client.readContract({ ...entryPoint, functionName: "getNonce", args: [address, 0n] }),
    encodeCalls: async (calls) => encodeCalls(calls.map(({ to, value = 0n, data = "0x" }) => ({ to, value, data }))),
    signUserOperation: (operation) => sign(hashOperation(client, operation)),
  };
}
