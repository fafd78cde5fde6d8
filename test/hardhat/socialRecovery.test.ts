import { loadFixture, time } from "@nomicfoundation/hardhat-toolbox/network-helpers";
import { expect } from "chai";
import { AbiCoder, type BaseWallet, concat, Interface, Wallet } from "ethers";
import { PasskeyValidator__factory, SocialRecoveryModule__factory } from "mortise/bindings";
import { accountFixture } from "./fixtures";
import { buildOperation, handleOps, signAsOwner } from "./operations";

const EXECUTOR = 2;
const gracePeriod = time.duration.days(3);
const recipient = Wallet.createRandom().address;

const fields = (types: Record<string, string>) => Object.entries(types).map(([name, type]) => ({ name, type }));

for (const version of ["0.7", "0.8"] as const) {
  describe(`Social recovery on EntryPoint ${version}`, () => {
    /** Two of three guardians, of whom `signers` are two in ascending order. */
    async function deployGuardedAccount() {
      const deployment = await accountFixture(version)();
      const { deployer, stranger, account, ownableValidator } = deployment;
      const passkeyValidator = await new PasskeyValidator__factory(deployer).deploy();
      const module = await new SocialRecoveryModule__factory(stranger).deploy(ownableValidator, passkeyValidator);
      const guardians = [1, 2, 3].map(() => Wallet.createRandom());
      const settings = [guardians.map(({ address }) => address), 2, gracePeriod];
      const initData = AbiCoder.defaultAbiCoder().encode(["address[]", "uint256", "uint256"], settings);
      await account.installModule(EXECUTOR, module, initData);

      const signers = guardians.slice(1).sort((a, b) => (BigInt(a.address) < BigInt(b.address) ? -1 : 1));
      const domain = { chainId: deployment.chainId, verifyingContract: await module.getAddress() };
      return { ...deployment, module, signers, domain, wallet: await account.getAddress() };
    }

    async function expectHandOver(deployment: Awaited<ReturnType<typeof deployGuardedAccount>>, newOwner: BaseWallet) {
      const { module, account, owner, entryPoint } = deployment;
      const executeAfter = (await time.latest()) + gracePeriod;
      await expect(module.finalizeRecovery(account))
        .to.be.revertedWithCustomError(module, "GracePeriodNotOver")
        .withArgs(executeAfter);
      await time.setNextBlockTimestamp(executeAfter);
      await expect(module.finalizeRecovery(account)).to.emit(account, "Recovered");

      const operation = await buildOperation(deployment, account, { calls: [{ to: recipient, value: 5n }] });
      await expect(handleOps(deployment, await signAsOwner(deployment, owner, operation)))
        .to.be.revertedWithCustomError(entryPoint, "FailedOp")
        .withArgs(0, "AA24 signature error");
      const byNewOwner = await signAsOwner(deployment, newOwner, operation);
      await expect(handleOps(deployment, byNewOwner)).to.changeEtherBalance(recipient, 5n);
    }

    it("hands the account over on collected signatures", async () => {
      const deployment = await loadFixture(deployGuardedAccount);
      const { module, signers, wallet } = deployment;
      const newOwner = Wallet.createRandom();
      const domain = { ...deployment.domain, name: "Social Recovery Module", version: "0.0.1" };
      const types = {
        ExecuteRecovery: fields({
          wallet: "address",
          newOwners: "address[]",
          newThreshold: "uint256",
          nonce: "uint256",
        }),
      };
      const message = { wallet, newOwners: [newOwner.address], newThreshold: 1, nonce: await module.nonce(wallet) };
      const signatures = await Promise.all(
        signers.map(async (key) => ({
          signer: key.address,
          signature: await key.signTypedData(domain, types, message),
        })),
      );

      await module.multiConfirmRecovery(wallet, message.newOwners, 1, signatures, true);
      await expectHandOver(deployment, newOwner);
    });

    it("hands the account over on a relayed request", async () => {
      const deployment = await loadFixture(deployGuardedAccount);
      const { module, signers, wallet } = deployment;
      const newOwner = Wallet.createRandom();
      const domain = { ...deployment.domain, name: "RelayerKnobs", version: "1" };
      const types = {
        Transaction: fields({ wallet: "address", data: "bytes", nonce: "uint256", deadline: "uint256" }),
      };
      const transfer = new Interface(["function transferOwnership(address, address)"]);
      const data = transfer.encodeFunctionData("transferOwnership", [wallet, newOwner.address]);
      const message = { wallet, data, nonce: 2n ** 200n, deadline: (await time.latest()) + 60 };
      const signatures = await Promise.all(signers.map((key) => key.signTypedData(domain, types, message)));

      await module.execute(wallet, data, message.nonce, concat(signatures), message.deadline);
      await expectHandOver(deployment, newOwner);
    });
  });
}
