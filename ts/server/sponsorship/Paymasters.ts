import { type Address, isAddressEqual } from "viem";
import { entryPoint07Abi } from "viem/account-abstraction";
import { verifyingPaymasterAbi as abi } from "../../bindings/abis.js";
import { getContracts } from "../../sdk/account/contracts.js";
import { type MortiseEntryPointVersion, type PaymasterKind, preparePaymaster } from "../../sdk/index.js";
import type { ServedChain } from "../chains/connectChain.js";
import { refusal } from "./refusal.js";
import { paymasterVariables, type SponsorshipSettings } from "./settings.js";

export interface PaymasterChoice {
  chain: ServedChain;
  entryPointVersion: MortiseEntryPointVersion;
  kind: PaymasterKind;
}

/** The checks only explain what the chain would refuse anyway, so a passed one may be a little out of date. */
const trustForMs = 10_000;

/** Finds the operator's paymasters, and says what keeps one from paying. */
export class Paymasters {
  readonly #settings: SponsorshipSettings;
  readonly #checked = new Map<string, { address: Address; deposit: bigint; until: number }>();

  constructor(settings: SponsorshipSettings) {
    this.#settings = settings;
  }

  /** The address of a paymaster that takes our signature and can pay `cost`. */
  async getReady(choice: PaymasterChoice, cost = 1n): Promise<Address> {
    const key = `${choice.chain.id}:${choice.entryPointVersion}:${choice.kind}`;
    const known = this.#checked.get(key);
    if (known && known.until > Date.now() && known.deposit >= cost) return known.address;

    const address = known?.address ?? (await this.#locate(choice));
    const deposit = await this.#check(choice, address);
    this.#checked.set(key, { address, deposit, until: Date.now() + trustForMs });
    if (deposit >= cost) return address;
    const problem = deposit === 0n ? "has no deposit" : `has a deposit of ${deposit} wei, and this may cost ${cost}`;
    throw refusal("PAYMASTER_DEPOSIT_TOO_LOW", `${describe(choice, address)} ${problem}.`);
  }

  async #locate(choice: PaymasterChoice): Promise<Address> {
    const { chain, entryPointVersion, kind } = choice;
    const { named, owner, signer } = this.#settings;
    let address = named[kind][entryPointVersion];
    if (!address && owner) {
      const parameters = { kind, entryPointVersion, owner, signer: signer.address };
      address = (await preparePaymaster(chain.client, parameters)).paymaster;
    }
    if (!address) {
      const variable = paymasterVariables[kind][entryPointVersion];
      const message = `The server has no ${kind} paymaster for EntryPoint ${entryPointVersion}. Set ${variable}.`;
      throw refusal("SPONSORSHIP_NOT_SET_UP", message);
    }
    if (await chain.client.getCode({ address })) return address;
    throw refusal("PAYMASTER_NOT_DEPLOYED", `${describe(choice, address)} is not deployed.`);
  }

  /** Returns the deposit. */
  async #check(choice: PaymasterChoice, address: Address): Promise<bigint> {
    const { client } = choice.chain;
    const signer = this.#settings.signer.address;
    const expected = getContracts(choice.entryPointVersion).entryPoint.address;
    const [entryPoint, isSigner, deposit] = await Promise.all([
      client.readContract({ address, abi, functionName: "entryPoint" }),
      client.readContract({ address, abi, functionName: "isSigner", args: [signer] }),
      client.readContract({ address: expected, abi: entryPoint07Abi, functionName: "balanceOf", args: [address] }),
    ]);
    const misconfigured = (problem: string) =>
      refusal("PAYMASTER_MISCONFIGURED", `${describe(choice, address)} ${problem}.`);
    if (!isAddressEqual(entryPoint, expected)) throw misconfigured(`serves another EntryPoint, ${entryPoint}`);
    if (!isSigner) throw misconfigured(`does not have the server's signer, ${signer}`);
    return deposit;
  }
}

function describe({ chain, entryPointVersion, kind }: PaymasterChoice, address: Address): string {
  return `The ${kind} paymaster for EntryPoint ${entryPointVersion} on chain ${chain.id}, ${address},`;
}
