import { time } from "@nomicfoundation/hardhat-toolbox/network-helpers";
import { expect } from "chai";
import { parseEther, ZeroHash } from "ethers";
import { ethers } from "hardhat";
import { generateBlsPrivateKey, getBlsPublicKey, signPriceMessage } from "mortise";
import { PriceBoard__factory, SubscriptionOracle__factory, SubscriptionOracleFactory__factory } from "mortise/bindings";

const terms = { price: parseEther("0.1"), period: time.duration.days(30), quota: 1000n };
const marketId = "GATEIO:ETH_USDT";

describe("Subscription oracle", () => {
  it("sells a subscription, and lets a consumer use a signed price once", async () => {
    const [provider, holder] = await ethers.getSigners();
    if (!provider || !holder) throw new Error("The network needs two accounts.");
    const privateKey = generateBlsPrivateKey();
    const factory = await new SubscriptionOracleFactory__factory(provider).deploy();
    const settings = [provider, getBlsPublicKey(privateKey), terms, ZeroHash] as const;
    await factory.createOracle(...settings);
    const oracle = SubscriptionOracle__factory.connect(await factory.getOracleAddress(...settings), holder);

    const holderKey = getBlsPublicKey(generateBlsPrivateKey());
    await oracle.subscribe(1, terms, holderKey, { value: terms.price });
    const now = BigInt(await time.latest());
    await oracle.renew(1, 1, terms, { value: terms.price });
    const expiresAt = now + 2n * BigInt(terms.period);
    expect([...(await oracle.getSubscription(1))]).to.deep.equal([holder.address, expiresAt, 2000n, holderKey]);

    const board = await new PriceBoard__factory(holder).deploy(oracle, false);
    const price = parseEther("2500.25");
    const times = { dataTimestamp: now, oracleTimestamp: now, marketStatusTimestamp: now };
    const { message, signature } = signPriceMessage({
      privateKey,
      prices: [{ version: 2, marketId, price, nonce: 1n, marketStatus: "open", ...times }],
    });
    await board.post(marketId, message, signature);
    expect((await board.latest(marketId)).price).to.equal(price);
    await expect(board.post(marketId, message, signature))
      .to.be.revertedWithCustomError(oracle, "PriceNonceAlreadyUsed")
      .withArgs(board.target, 1);
  });
});
