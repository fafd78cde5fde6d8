// The accounts that every automation module is tested on. Their operations go straight to EntryPoint 0.7.

import {
  type Address,
  encodeFunctionData,
  type Hex,
  pad,
  parseAbi,
  parseEther,
  type TransactionReceipt,
  type TypedDataDefinition,
} from "viem";
import * as erc7739 from "viem/experimental/erc7739";
import { addresses } from "../../ts/bindings/addresses.js";
import { toMortiseAccount } from "../../ts/sdk/index.js";
import { safe } from "../peers/accounts/safe.js";
import { type AnvilClient, type Call, deploy, keyFor, transact } from "../peers/client.js";
import { moduleCall } from "../peers/erc7579.js";
import { fundDeposit, type OperationSender, sendOperation } from "../peers/operations.js";
import { type Module, toSender } from "../peers/peer.js";
import { forgeArtifact } from "./forgeArtifact.js";

/** A deployed account with ten ether. Its gas comes from a deposit, so only its calls move that balance. */
export interface AutomatedAccount {
  address: Address;
  /** Makes the calls in one operation of the owner's, with 1,000,000 gas. Throws if they fail. */
  send(...calls: Call[]): Promise<TransactionReceipt>;
  install(module: Module): Promise<TransactionReceipt>;
  uninstall(module: Module): Promise<TransactionReceipt>;
  /** A signature that the account's `isValidSignature` accepts for the hash of `typedData`. */
  signTypedData(typedData: TypedDataDefinition): Promise<Hex>;
}

export interface AccountKind {
  name: string;
  /** @param client From `connect`, on a chain that has our contracts. */
  create(client: AnvilClient, ...executors: Address[]): Promise<AutomatedAccount>;
}

interface Driver extends Pick<AutomatedAccount, "signTypedData"> {
  sender: OperationSender;
  installModule(module: Module): Call;
  uninstallModule(module: Module): Promise<Call>;
}

const owner = keyFor("owner of automated accounts");
let nextSalt = 0n;

export const mortiseKind: AccountKind = {
  name: "Mortise",
  async create(client, ...executors) {
    const account = await toMortiseAccount({ client, owner, salt: nextSalt++, entryPointVersion: "0.7" });
    return open(client, executors, {
      sender: account,
      installModule: (module) => moduleCall(account.address, "installModule", module),
      uninstallModule: async (module) => moduleCall(account.address, "uninstallModule", module),
      signTypedData: (typedData) => account.signTypedData(typedData),
    });
  },
};

const safeFactories = new WeakMap<AnvilClient, ReturnType<typeof safe.deploy>>();

export const safeKind: AccountKind = {
  name: safe.name,
  async create(client, ...executors) {
    const factory = safeFactories.get(client) ?? safe.deploy(client);
    safeFactories.set(client, factory);
    const validator = addresses.ownableValidator;
    const account = await (await factory)({ validator, installData: pad(owner.address), salt: nextSalt++ });
    return open(client, executors, {
      ...account,
      sender: toSender(client, account, { validator, sign: (raw) => owner.signMessage({ message: { raw } }) }),
      async signTypedData(typedData) {
        const verifierDomain = {
          name: "Mortise",
          version: "1",
          chainId: client.chain.id,
          verifyingContract: account.address,
          salt: pad("0x"),
        };
        const signature = await owner.sign({ hash: erc7739.hashTypedData({ ...typedData, verifierDomain }) });
        return account.routeSignature(validator, erc7739.wrapTypedDataSignature({ ...typedData, signature }));
      },
    });
  },
};

/** For `describe.each(accountKinds)("on $name", …)`. */
export const accountKinds = [mortiseKind, safeKind];

async function open(client: AnvilClient, executors: Address[], driver: Driver): Promise<AutomatedAccount> {
  const { sender, signTypedData } = driver;
  const { address } = sender;
  // An account's first order fills many storage slots.
  const send = (...calls: Call[]) => sendOperation(client, sender, calls, { callGasLimit: 1_000_000n });
  const install = (module: Module) => send(driver.installModule(module));
  await fundDeposit(client, address);
  await client.setBalance({ address, value: parseEther("10") });
  await send({ to: owner.address });
  for (const executor of executors) await install({ type: "executor", address: executor, data: "0x" });
  return { address, send, install, signTypedData, uninstall: async (m) => send(await driver.uninstallModule(m)) };
}

/** In the order of `QuirkyToken.Quirk`. */
export const quirks = [
  "None",
  "ReturnsNothing",
  "ReturnsFalse",
  "NeedsZeroAllowanceFirst",
  "SixDecimals",
  "FeeFromAmount",
  "FeeOnTop",
] as const;

/** The same address each time for the same quirk. */
export function deployToken(client: AnvilClient, quirk: (typeof quirks)[number] = "None"): Promise<Address> {
  return deploy(client, { ...forgeArtifact("Tokens.sol", "QuirkyToken"), args: [quirks.indexOf(quirk)] });
}

export function mint(client: AnvilClient, token: Address, to: Address, amount: bigint): Promise<TransactionReceipt> {
  const abi = parseAbi(["function mint(address to, uint256 amount)"]);
  return transact(client, { to: token, data: encodeFunctionData({ abi, args: [to, amount] }) });
}
