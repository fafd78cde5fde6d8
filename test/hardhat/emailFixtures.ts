import { time } from "@nomicfoundation/hardhat-toolbox/network-helpers";
import safeProxy from "@safe-global/safe-contracts/build/artifacts/contracts/proxies/SafeProxy.sol/SafeProxy.json";
import safeSingleton from "@safe-global/safe-contracts/build/artifacts/contracts/Safe.sol/Safe.json";
import {
  AbiCoder,
  type BaseWallet,
  Contract,
  ContractFactory,
  concat,
  hexlify,
  id,
  keccak256,
  randomBytes,
  ZeroAddress,
  ZeroHash,
  zeroPadValue,
} from "ethers";
import { encodeDkimEvidence, parseDkimRecord, readSignedEmail } from "mortise";
import {
  DkimRegistry__factory,
  DkimVerifier__factory,
  EmailRecoveryCommandHandler__factory,
  EmailRecoveryModule__factory,
  PasskeyValidator__factory,
  SafeEmailRecoveryModule__factory,
  SafeRecoveryCommandHandler__factory,
  ZkEmailVerifier__factory,
} from "mortise/bindings";
import { require as requireModule } from "tsx/cjs/api";
import type { Draft, MailProvider, SignOptions } from "../support/mail";
import { accountFixture, type Deployment } from "./fixtures";
import type { Call } from "./operations";

export const day = 86_400;

// test/support holds ES modules, which Hardhat's own loader refuses.
const provider: MailProvider = requireModule("../support/mail.ts", __filename).createMailProvider("mail.example");

/** The evidence for a message that `mailauth` signed. The SDK only extracts it, and lets replies through. */
export async function mail(draft: Draft, options?: SignOptions): Promise<string> {
  return encodeDkimEvidence(await readSignedEmail({ eml: await provider.send(draft, options), key: provider.record }));
}

export function invite(address: string) {
  const code = hexlify(randomBytes(32));
  const commitment = keccak256(AbiCoder.defaultAbiCoder().encode(["bytes32", "bytes32"], [id(address), code]));
  return { commitment, digits: code.slice(2) };
}

/** An account with its owner, both email modules, and a curator on whose list the provider's key is active. */
export async function emailFixture() {
  const deployment = await accountFixture("0.8")();
  const { deployer, ownableValidator } = deployment;
  const dkimRegistry = await new DkimRegistry__factory(deployer).deploy();
  const dkimVerifier = await new DkimVerifier__factory(deployer).deploy();
  const parts = { dkimRegistry, dkimVerifier, zkEmailVerifier: await new ZkEmailVerifier__factory(deployer).deploy() };
  const emailRecovery = await new EmailRecoveryModule__factory(deployer).deploy(
    { ...parts, commandHandler: await new EmailRecoveryCommandHandler__factory(deployer).deploy() },
    ownableValidator,
    await new PasskeyValidator__factory(deployer).deploy(),
  );
  const safeEmailRecovery = await new SafeEmailRecoveryModule__factory(deployer).deploy({
    ...parts,
    commandHandler: await new SafeRecoveryCommandHandler__factory(deployer).deploy(),
  });

  await dkimRegistry.proposeKey(provider.domain, parseDkimRecord(provider.record).keyHash);
  await time.increase(await dkimRegistry.KEY_DELAY());
  const config = { delay: 3 * day, expiry: 10 * day, mode: 0, curator: deployer.address, circuit: ZeroHash };
  return { ...deployment, dkimVerifier, emailRecovery, safeEmailRecovery, config };
}

/** A funded Safe 1.4.1 with one owner. */
export async function deploySafe({ deployer }: Deployment, owner: BaseWallet): Promise<Contract> {
  const singleton = await new ContractFactory(safeSingleton.abi, safeSingleton.bytecode, deployer).deploy();
  const proxy = await new ContractFactory(safeProxy.abi, safeProxy.bytecode, deployer).deploy(singleton);
  const safe = new Contract(proxy.target, safeSingleton.abi, deployer);
  await safe.getFunction("setup")([owner.address], 1, ZeroAddress, "0x", ZeroAddress, ZeroAddress, 0, ZeroAddress);
  await deployer.sendTransaction({ to: safe, value: 100n });
  return safe;
}

export function execute(safe: Contract, owner: BaseWallet, { to, value = 0n, data = "0x" }: Call) {
  // A Safe takes this in place of the signature of an owner who sends the transaction.
  const approval = concat([zeroPadValue(owner.address, 32), ZeroHash, "0x01"]);
  return safe.connect(owner).getFunction("execTransaction")(
    to,
    value,
    data,
    0,
    0,
    0,
    0,
    ZeroAddress,
    ZeroAddress,
    approval,
  );
}
