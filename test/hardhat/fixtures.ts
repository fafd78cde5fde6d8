import entryPointV08 from "@account-abstraction/contracts/artifacts/EntryPoint.json";
import entryPointV07 from "account-abstraction-v07/artifacts/EntryPoint.json";
import { type BaseWallet, Contract, parseEther, Wallet } from "ethers";
import { ethers } from "hardhat";
import {
  AccountConfigurator__factory,
  AccountGateway__factory,
  AccountLens__factory,
  Erc6900Configurator__factory,
  MortiseAccount__factory,
  MortiseAccountFactory__factory,
  OwnableValidator__factory,
} from "mortise/bindings";

export type EntryPointVersion = "0.7" | "0.8";

export type Deployment = Awaited<ReturnType<typeof deployContracts>>;

/** Deploys the real EntryPoint of `version` and our contracts for it. */
export async function deployContracts(version: EntryPointVersion) {
  const [deployer, bundler, stranger] = await ethers.getSigners();
  if (!deployer || !bundler || !stranger) throw new Error("The network needs three accounts.");

  const { abi, bytecode } = version === "0.7" ? entryPointV07 : entryPointV08;
  const entryPoint = new Contract(
    (await new ethers.ContractFactory(abi, bytecode, deployer).deploy()).target,
    abi,
    bundler,
  );
  const companions = {
    configurator: await new AccountConfigurator__factory(deployer).deploy(),
    erc6900Configurator: await new Erc6900Configurator__factory(deployer).deploy(),
    gateway: await new AccountGateway__factory(deployer).deploy(),
    lens: await new AccountLens__factory(deployer).deploy(),
  };
  const implementation = await new MortiseAccount__factory(deployer).deploy(entryPoint, version === "0.8", companions);
  const factory = await new MortiseAccountFactory__factory(deployer).deploy(implementation);
  const ownableValidator = await new OwnableValidator__factory(deployer).deploy();
  const { chainId } = await ethers.provider.getNetwork();
  return { version, chainId, deployer, bundler, stranger, entryPoint, implementation, factory, ownableValidator };
}

export async function createFundedWallet({ deployer }: Deployment): Promise<BaseWallet> {
  const wallet = Wallet.createRandom(ethers.provider);
  await deployer.sendTransaction({ to: wallet, value: parseEther("10") });
  return wallet;
}

/** A funded account that is not deployed yet, connected to its owner, with the `initCode` that deploys it. */
export async function predictAccount(deployment: Deployment, owner: BaseWallet, salt = 0n) {
  const { deployer, factory } = deployment;
  // Every ethers contract has a `getAddress` of its own, so `factory.getAddress(owner, salt)` would return the factory.
  const address: string = await factory.getFunction("getAddress")(owner.address, salt);
  await deployer.sendTransaction({ to: address, value: parseEther("10") });
  const factoryData = factory.interface.encodeFunctionData("createAccount", [owner.address, salt]);
  return {
    account: MortiseAccount__factory.connect(address, owner),
    initCode: ethers.concat([await ethers.resolveAddress(factory.target), factoryData]),
  };
}

/** For `loadFixture`, which needs one named function for each fixture: a deployed and funded account with its owner. */
export function accountFixture(version: EntryPointVersion) {
  return async function deployAccount() {
    const deployment = await deployContracts(version);
    const owner = await createFundedWallet(deployment);
    const { account } = await predictAccount(deployment, owner);
    await deployment.factory.createAccount(owner, 0n);
    return { ...deployment, owner, account };
  };
}
