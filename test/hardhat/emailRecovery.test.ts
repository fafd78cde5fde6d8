import { loadFixture, time } from "@nomicfoundation/hardhat-toolbox/network-helpers";
import { expect } from "chai";
import { AbiCoder, type BaseWallet, dataSlice, Wallet, ZeroHash } from "ethers";
import { day, deploySafe, emailFixture, execute, invite, mail } from "./emailFixtures";
import { createFundedWallet } from "./fixtures";
import { buildOperation, type Call, handleOps, signAsOwner } from "./operations";

const abi = AbiCoder.defaultAbiCoder();
const recipient = Wallet.createRandom().address;
const payment = { to: recipient, value: 5n };

/** Ann and Bob have accepted and Cy has not. A recovery needs two of them. */
async function enrolledFixture() {
  const deployment = await emailFixture();
  const { account, owner, emailRecovery, config } = deployment;
  const address = await account.getAddress();
  const operate = async (signer: BaseWallet, ...calls: Call[]) =>
    handleOps(deployment, await signAsOwner(deployment, signer, await buildOperation(deployment, account, { calls })));

  const [ann, bob, cy] = [invite("ann@mail.example"), invite("bob@mail.example"), invite("cy@mail.example")];
  const guardians = [ann, bob, cy].map(({ commitment }) => commitment);
  const configure = emailRecovery.interface.encodeFunctionData("configureRecovery", [guardians, [1, 1, 1], 2, config]);
  const install = [2, await emailRecovery.getAddress(), dataSlice(configure, 4)] as const;
  await operate(owner, { to: address, data: account.interface.encodeFunctionData("installModule", [...install]) });

  await emailRecovery.handleAcceptance(
    address,
    await mail({
      from: '"Smith, Ann <cy@mail.example>" <ann@mail.example>',
      subject: `Accept guardian request for\r\n ${address}\r\n\tCode ${ann.digits}`,
    }),
  );
  await emailRecovery.handleAcceptance(
    address,
    await mail(
      {
        from: "=?UTF-8?B?QsO2Yg==?= <BOB@Mail.Example>",
        subject: `=?UTF-8?Q?Accept_guardian_request_for_?=\r\n =?utf-8?B?${btoa(address)}?=\r\n Code ${bob.digits}`,
      },
      { canonicalization: "simple/simple" },
    ),
  );

  const newOwner = await createFundedWallet(deployment);
  const recoveryData = abi.encode(
    ["(address[], uint256, (bytes32, bytes32, bool))", "bytes32"],
    [[[newOwner.address], 1, [ZeroHash, ZeroHash, false]], ZeroHash],
  );
  const recoveryHash = await emailRecovery.getRecoveryHash(address, recoveryData);
  const command = `Recover account ${address} using recovery hash ${recoveryHash}`;
  const vote = async (...message: Parameters<typeof mail>) =>
    emailRecovery.handleRecovery(address, await mail(...message), recoveryData);
  return { ...deployment, operate, newOwner, recoveryData, recoveryHash, command, vote };
}

describe("Email recovery", () => {
  it("REC-4, REC-8: hands the account to a new owner, who sends an operation while the old one cannot", async () => {
    const { account, entryPoint, emailRecovery, owner, newOwner, operate, recoveryData, command, vote } =
      await loadFixture(enrolledFixture);
    const complete = () => emailRecovery.completeRecovery(account, recoveryData);
    await vote({ from: "ANN@MAIL.EXAMPLE", subject: command.replace(" hash ", " hash\r\n ") });
    await expect(complete()).to.be.revertedWithCustomError(emailRecovery, "NotEnoughWeight").withArgs(1, 2);
    await expect(vote({ from: "Bob <cy@mail.example>", subject: command })).to.be.revertedWithCustomError(
      emailRecovery,
      "SenderNotGuardian",
    );

    const words = command.match(/.{1,45}/g)?.map((piece) => `=?us-ascii?b?${btoa(piece)}?=`);
    await vote({ from: "bob@mail.example (Bob)", subject: words?.join("\r\n ") ?? "" });
    const readyAt = (await time.latest()) + 3 * day;
    await expect(complete()).to.be.revertedWithCustomError(emailRecovery, "DelayNotPassed").withArgs(readyAt);
    await expect(operate(newOwner, payment))
      .to.be.revertedWithCustomError(entryPoint, "FailedOp")
      .withArgs(0, "AA24 signature error");

    await time.increaseTo(readyAt);
    await expect(complete()).to.emit(emailRecovery, "RecoveryCompleted");
    await expect(operate(newOwner, payment)).to.changeEtherBalance(recipient, 5n);
    await expect(operate(owner, payment))
      .to.be.revertedWithCustomError(entryPoint, "FailedOp")
      .withArgs(0, "AA24 signature error");
  });

  it('EML-6: counts no out-of-office reply, and no reply that says "no"', async () => {
    const { account, emailRecovery, dkimVerifier, recoveryHash, command, vote } = await loadFixture(enrolledFixture);
    const from = "ann@mail.example";
    const weight = async () => (await emailRecovery.getRecoveryRequest(account, recoveryHash)).currentWeight;

    const away = { from, body: "I am away until Monday.\r\n", headers: ["Auto-Submitted: auto-replied"] };
    await expect(vote({ ...away, subject: command }, { signed: ["From", "Subject", "Auto-Submitted"] }))
      .to.be.revertedWithCustomError(dkimVerifier, "ReplyOrAutomaticMail")
      .withArgs("auto-submitted");
    await expect(
      vote({ ...away, subject: `Automatic reply: ${command}` }, { signed: ["From", "Subject"] }),
    ).to.be.revertedWithCustomError(emailRecovery, "UnknownCommand");

    const no = { from, body: `No.\r\n\r\n> ${command}\r\n`, headers: ["In-Reply-To: <request@wallet.example>"] };
    await expect(vote({ ...no, subject: command }))
      .to.be.revertedWithCustomError(dkimVerifier, "ReplyOrAutomaticMail")
      .withArgs("in-reply-to");
    await expect(
      vote({ ...no, subject: `Re: ${command}` }, { signed: ["From", "Subject"] }),
    ).to.be.revertedWithCustomError(emailRecovery, "UnknownCommand");
    expect(await weight()).to.equal(0n);

    await vote({ from, subject: command });
    expect(await weight()).to.equal(1n);
  });

  it("swaps the owner of a plain Safe", async () => {
    const deployment = await loadFixture(enrolledFixture);
    const { safeEmailRecovery: module, owner, newOwner, config } = deployment;
    const safe = await deploySafe(deployment, owner);
    const [address, moduleAddress] = [await safe.getAddress(), await module.getAddress()];
    const { commitment, digits } = invite("ann@mail.example");
    await execute(safe, owner, {
      to: address,
      data: safe.interface.encodeFunctionData("enableModule", [moduleAddress]),
    });
    await execute(safe, owner, {
      to: moduleAddress,
      data: module.interface.encodeFunctionData("configureSafeRecovery", [[commitment], [1], 1, config]),
    });

    const from = "Ann <ann@mail.example>";
    await module.handleAcceptance(
      safe,
      await mail({ from, subject: `Accept guardian request for ${address} Code ${digits}` }),
    );
    const recoveryData = abi.encode(["address", "address", "bytes32"], [owner.address, newOwner.address, ZeroHash]);
    const subject = [
      `Recover account ${address}`,
      `from old owner ${owner.address}`,
      `to new owner ${newOwner.address}`,
      `using recovery hash ${await module.getRecoveryHash(safe, recoveryData)}`,
    ].join("\r\n ");
    await module.handleRecovery(safe, await mail({ from, subject }), recoveryData);
    await time.increase(config.delay);
    await module.completeRecovery(safe, recoveryData);

    await expect(execute(safe, newOwner, payment)).to.changeEtherBalance(recipient, 5n);
    await expect(execute(safe, owner, payment)).to.be.revertedWith("GS026");
  });
});
