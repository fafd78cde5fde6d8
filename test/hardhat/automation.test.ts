import { takeSnapshot, time } from "@nomicfoundation/hardhat-toolbox/network-helpers";
import { expect } from "chai";
import * as sdk from "mortise";
import { addresses } from "mortise/bindings";
import { erc20Abi, formatEther, formatUnits, parseEther, parseUnits } from "viem";
import { automationFixture, dataFee } from "./automationFixtures";

const week = 7 * 86_400;
const dollars = (amount: number) => parseUnits(`${amount}`, 6);
/** What a swap keeps after the pool's fee. */
const afterFee = 0.997;

describe("Automation", () => {
  let snapshot: Awaited<ReturnType<typeof takeSnapshot>>;
  before(async () => {
    snapshot = await takeSnapshot();
  });
  after(() => snapshot.restore());

  it("runs a subscription, a DCA plan and a stop-loss on one account for six weeks", async () => {
    const world = await automationFixture();
    const { client, account, uniswap, usd, eth, source, keeper, merchant, auditor, asOwner, balanceOf } = world;
    const { address } = account;
    await uniswap.mint(usd, address, dollars(1000));
    await uniswap.mint(eth, address, parseEther("2"));
    const fee = { provider: world.provider, chainId: client.chain.id, dataKey: source.dataKey, fee: dataFee };
    await keeper.send(sdk.toSetOracleFeeCall(await sdk.signOracleFee({ ...fee, nonce: 0n })));
    await auditor.send(sdk.toAttestStrategyCall({ strategy: addresses.stopLoss, operation: "delegatecall" }));

    // The owner subscribes for 15 dollars a week, buys ether for 100 a week, and will sell 2 ether at 1,500 or less.
    const feeCap = parseEther("0.01");
    await asOwner(
      { to: address, data: sdk.encodeInstallModule({ type: "executor", address: addresses.requestModule }) },
      { to: address, data: sdk.encodeInstallModule(sdk.toDcaModule()) },
    );
    const trust = { allowsDelegatecall: true, attesters: [auditor.address] };
    await asOwner(...sdk.toEnableStrategiesCalls({ account: address, feeCap, ...trust }));

    const asking = sdk.toNewRecurringRequestCall({ payer: address, token: usd, amount: dollars(15), period: week });
    const [subscription] = sdk.getCreatedRequests(await merchant.send(asking));
    if (!subscription) throw new Error("The merchant made no request.");
    await asOwner(sdk.toApproveRecurringRequestCall(subscription));

    const creation = sdk.toCreateDcaPlanCall({
      route: uniswap.route(usd, eth),
      amountIn: dollars(100),
      maxTip: dollars(1),
      period: week,
      oracle: { ...source, sells: "quote", slippageBps: 100 },
    });
    const [plan] = sdk.getCreatedDcaPlans(await asOwner(creation));
    if (!plan) throw new Error("The owner made no plan.");
    const start = await time.latest();

    const sale = { route: uniswap.route(eth, usd), amount: parseEther("2"), source, slippageBps: 100 };
    const stopLoss = await sdk.signStrategy(client, {
      account,
      ...sdk.toStopLoss({ ...sale, threshold: parseEther("1500") }),
    });

    // From here on the owner is away.
    const collect = sdk.toExecRecurringRequestCall({ ...subscription, amount: dollars(15) });
    const buy = sdk.toRunDcaPlanCall({ ...plan, tip: dollars(1) });
    const sell = sdk.toExecuteStrategyCall(stopLoss);
    const movePool = (price: number) => uniswap.movePrice({ base: eth, quote: usd, price: `${price}` });
    const refusalOf = (call: sdk.ContractCall, actor = keeper) =>
      client.call({ ...call, account: actor.address }).then(
        () => "accepted",
        (error) => sdk.decodeRevertReason(error.walk().data)?.message ?? error,
      );
    const ether = () => client.getBalance({ address });
    const etherAtFirst = await ether();
    const books = { usd: 1000, eth: 2, paid: 0, tips: 0 };

    async function openWeek(index: number, price: number) {
      await time.increaseTo(start + index * week + 3600 * (1 + index));
      await movePool(price);
      await keeper.send(await world.toPriceCall(price));
    }

    /** Each is due once, and then not until the next week begins, however late this run was. */
    async function collectAndBuy(index: number, price: number) {
      await merchant.send(collect);
      await keeper.send(buy);
      books.usd -= 15 + 100 + 1;
      books.eth += (100 / price) * afterFee;
      books.paid += 15;
      books.tips += 1;
      expect(await refusalOf(collect, merchant)).to.match(/^PaymentNotDue/);
      expect(await refusalOf(buy)).to.equal(`PlanNotDue(${plan?.id}, ${start + (index + 1) * week})`);
    }

    /** The margins are for the swaps' own price impact. */
    async function checkBalances() {
      expect(Number(formatUnits(await balanceOf(usd, account), 6))).to.be.closeTo(books.usd, 0.01);
      expect(Number(formatEther(await balanceOf(eth, account)))).to.be.closeTo(books.eth, 1e-6);
      expect(await balanceOf(usd, merchant)).to.equal(dollars(books.paid));
      expect(await balanceOf(usd, keeper)).to.equal(dollars(books.tips));
      for (const token of [usd, eth]) {
        const allowance = { abi: erc20Abi, functionName: "allowance", args: [address, uniswap.router] } as const;
        expect(await client.readContract({ address: token, ...allowance })).to.equal(0n);
      }
    }

    // Weeks 0 and 1: ether stays above the threshold, so trying the stop-loss moves nothing and costs nothing.
    for (const [index, price] of [2000, 1600].entries()) {
      await openWeek(index, price);
      await collectAndBuy(index, price);
      await keeper.send(sell);
      await checkBalances();
      expect(await ether()).to.equal(etherAtFirst);
    }

    // Week 2: nobody comes. Week 3: the old price buys nothing, and the missed week is not made up.
    await time.increaseTo(start + 3 * week);
    expect(await refusalOf(buy)).to.match(/^StaleData/);
    await checkBalances();
    await openWeek(3, 1450);

    // A pool pushed away from the oracle's price gets neither trade.
    await movePool(1500);
    expect(await refusalOf(buy)).to.equal("Too little received");
    await movePool(1400);
    expect(await refusalOf(sell)).to.equal("Too little received");

    // At the fair price the stop-loss sells, and the account refunds the keeper's gas within its cap.
    await movePool(1450);
    await keeper.send(sell);
    books.eth -= 2;
    books.usd += 2 * 1450 * afterFee;
    await collectAndBuy(3, 1450);
    await checkBalances();
    const refund = await sdk.getStrategyFees(client, { earner: keeper.address });
    expect(refund).to.be.within(1n, feeCap);
    expect(await ether()).to.equal(etherAtFirst - refund);

    // Week 4: the other two go on, and the stop-loss is spent.
    await openWeek(4, 1300);
    await collectAndBuy(4, 1300);
    expect(await refusalOf(sell)).to.match(/^NonceSpent/);
    await checkBalances();

    // The owner comes back and cancels what still stands, so nothing moves in week 5.
    expect(await sdk.listStandingPayments(client, { account: address })).to.have.lengthOf(1);
    expect((await sdk.listDcaPlans(client, { account: address })).map(({ swaps }) => swaps)).to.deep.equal([4]);
    await asOwner(sdk.toCancelRequestCall(subscription), sdk.toCancelDcaPlanCall(plan));
    await openWeek(5, 1300);
    expect(await refusalOf(collect, merchant)).to.match(/^WrongRequestStatus/);
    expect(await refusalOf(buy)).to.match(/^WrongPlanStatus/);
    await checkBalances();
    expect(await client.getBalance({ address: source.provider })).to.equal(5n * dataFee);
  });
});
