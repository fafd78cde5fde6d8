import { loadFixture } from "@nomicfoundation/hardhat-toolbox/network-helpers";
import { expect } from "chai";
import { AbiCoder, concat, Signature, Wallet, ZeroAddress } from "ethers";
import { ethers } from "hardhat";
import { MortiseAccount__factory } from "mortise/bindings";
import { accountFixture, createFundedWallet, predictAccount } from "./fixtures";
import { batch, buildOperation, handleOps, signAsOwner, signOperationHash } from "./operations";

const recipient = Wallet.createRandom().address;
const calls = [{ to: recipient, value: 5n }];

for (const version of ["0.7", "0.8"] as const) {
  describe(`The account on EntryPoint ${version}`, () => {
    const fixture = accountFixture(version);

    it("is deployed at the predicted address by its first operation", async () => {
      const deployment = await loadFixture(fixture);
      const { owner, entryPoint } = deployment;
      const { account, initCode } = await predictAccount(deployment, owner, 1n);
      const operation = await signAsOwner(
        deployment,
        owner,
        await buildOperation(deployment, account, { calls, initCode }),
      );

      const transaction = await handleOps(deployment, operation);
      await expect(transaction).to.emit(entryPoint, "AccountDeployed");
      await expect(transaction).to.changeEtherBalance(recipient, 5n);
      expect(await account.owner()).to.equal(owner.address);
      expect(await account.entryPoint()).to.equal(entryPoint.target);
    });

    it("takes the owner's compact signature once, and nobody else's", async () => {
      const deployment = await loadFixture(fixture);
      const { account, owner, entryPoint } = deployment;
      const unsigned = await buildOperation(deployment, account, { calls });
      await expect(handleOps(deployment, await signAsOwner(deployment, Wallet.createRandom(), unsigned)))
        .to.be.revertedWithCustomError(entryPoint, "FailedOp")
        .withArgs(0, "AA24 signature error");

      const { signature } = await signAsOwner(deployment, owner, unsigned);
      const operation = { ...unsigned, signature: Signature.from(signature).compactSerialized };
      await expect(handleOps(deployment, operation)).to.changeEtherBalance(recipient, 5n);
      await expect(handleOps(deployment, operation))
        .to.be.revertedWithCustomError(entryPoint, "FailedOp")
        .withArgs(0, "AA25 invalid account nonce");
    });

    it("SIG-3: refuses an operation in which any signed field was changed", async () => {
      const deployment = await loadFixture(fixture);
      const { account, owner, entryPoint } = deployment;
      const operation = await signAsOwner(deployment, owner, await buildOperation(deployment, account, { calls }));
      const { account: sibling } = await predictAccount(deployment, owner, 1n);
      await deployment.factory.createAccount(owner, 1n);
      const increment = (word: string) => ethers.toBeHex(BigInt(word) + 1n, 32);

      for (const change of [
        { sender: await sibling.getAddress() },
        { nonce: 1n << 64n },
        { callData: concat([operation.callData, "0x00"]) },
        { accountGasLimits: increment(operation.accountGasLimits) },
        { preVerificationGas: operation.preVerificationGas + 1n },
        { gasFees: increment(operation.gasFees) },
      ]) {
        await expect(handleOps(deployment, { ...operation, ...change }))
          .to.be.revertedWithCustomError(entryPoint, "FailedOp")
          .withArgs(0, "AA24 signature error");
      }
      await expect(handleOps(deployment, operation)).to.changeEtherBalance(recipient, 5n);
    });

    it("takes direct calls from its current owner only", async () => {
      const { account, owner, stranger } = await loadFixture(fixture);
      await expect(account["execute(bytes32,bytes)"](...batch(calls))).to.changeEtherBalance(recipient, 5n);
      await expect(account.connect(stranger)["execute(bytes32,bytes)"](...batch(calls)))
        .to.be.revertedWithCustomError(account, "UnauthorizedCaller")
        .withArgs(stranger);

      await expect(account.transferOwnership(stranger))
        .to.emit(account, "OwnershipTransferred")
        .withArgs(owner, stranger);
      await expect(account.connect(stranger)["execute(bytes32,bytes)"](...batch(calls))).to.changeEtherBalance(
        recipient,
        5n,
      );
      await expect(account["execute(bytes32,bytes)"](...batch(calls))).to.be.revertedWithCustomError(
        account,
        "UnauthorizedCaller",
      );
    });

    it("undoes a batch in which a call fails, unless it runs in try mode", async () => {
      const { account } = await loadFixture(fixture);
      const failing = [
        ...calls,
        { to: await account.getAddress(), data: account.interface.encodeFunctionData("disableOwner") },
      ];
      await expect(account["execute(bytes32,bytes)"](...batch(failing))).to.be.revertedWithCustomError(
        account,
        "NoRootLeft",
      );

      const transaction = await account["execute(bytes32,bytes)"](...batch(failing, { tryMode: true }));
      await expect(transaction).to.changeEtherBalance(recipient, 5n);
      await expect(transaction)
        .to.emit(account, "TryExecuteUnsuccessful")
        .withArgs(1, account.interface.encodeErrorResult("NoRootLeft"));
    });

    it("lets two of three owners act while their validator is installed", async () => {
      const deployment = await loadFixture(fixture);
      const { account, ownableValidator, entryPoint } = deployment;
      const keys = [1, 2, 3].map(() => Wallet.createRandom());
      const owners = keys.map(({ address }) => address).sort((a, b) => (BigInt(a) < BigInt(b) ? -1 : 1));
      const validator = await ownableValidator.getAddress();
      const sendSignedBy = async (signers: typeof keys) => {
        const operation = await buildOperation(deployment, account, { calls, validator });
        const signatures = await Promise.all(signers.map((signer) => signOperationHash(deployment, signer, operation)));
        return handleOps(deployment, { ...operation, signature: concat(signatures) });
      };

      const initData = AbiCoder.defaultAbiCoder().encode(["uint256", "address[]"], [2, owners]);
      await expect(account.installModule(1, validator, initData))
        .to.emit(account, "ModuleInstalled")
        .withArgs(1, validator);
      expect(await ownableValidator.getOwners(account)).to.deep.equal(owners);
      await expect(sendSignedBy(keys.slice(2))).to.be.revertedWithCustomError(entryPoint, "FailedOp");
      await expect(sendSignedBy(keys.slice(1))).to.changeEtherBalance(recipient, 5n);

      await account.uninstallModule(1, validator, "0x");
      expect((await account.getConfiguration()).validations).to.have.length(0);
      await expect(sendSignedBy(keys)).to.be.revertedWithCustomError(entryPoint, "FailedOpWithRevert");
    });

    it("runs as an EOA's EIP-7702 delegate, which a stranger cannot initialise", async () => {
      const deployment = await loadFixture(fixture);
      const { implementation, stranger } = deployment;
      const eoa = await createFundedWallet(deployment);
      const authorization = await eoa.authorize({ address: implementation });
      await (await createFundedWallet(deployment)).sendTransaction({
        type: 4,
        to: ZeroAddress,
        authorizationList: [authorization],
        gasLimit: 100_000,
      });

      const account = MortiseAccount__factory.connect(eoa.address, stranger);
      await expect(account.initialize(stranger, [])).to.be.revertedWithCustomError(account, "AlreadyInitialized");
      const operation = await signAsOwner(deployment, eoa, await buildOperation(deployment, account, { calls }));
      await expect(handleOps(deployment, operation)).to.changeEtherBalance(recipient, 5n);
    });
  });
}
