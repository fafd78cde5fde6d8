import type { Address, Hex } from "viem";
import type { SmartAccountImplementation } from "viem/account-abstraction";

export type FactoryArgs = { factory?: Address | undefined; factoryData?: Hex | undefined };

/** How an account comes to have Mortise's code: from the factory, from EIP-7702, or from some earlier event. */
export type Origin = {
  address: Address;
  /** Asks the chain every time, since a delegation can be withdrawn and a deployment reorganised away. */
  isDeployed(): Promise<boolean>;
  /** What an operation carries while the account is not deployed. */
  factoryArgs: FactoryArgs;
  authorization?: SmartAccountImplementation["authorization"];
};
