import { loadFixture, time } from "@nomicfoundation/hardhat-toolbox/network-helpers";
import { expect } from "chai";
import { concat, Interface, id, keccak256, solidityPacked, toBeHex, toUtf8Bytes, Wallet } from "ethers";
import { ethers } from "hardhat";
import { OracleEntrypoint__factory, PriceFeed__factory } from "mortise/bindings";

/** As clients of this oracle format declare it. */
const wireFormat = new Interface([
  "function deposit(address) payable",
  "function setProviderIsBurned()",
  "function setPrice(address, uint256, bytes32, uint256, bytes32, bytes32, uint8)",
  "function storeData(address, address, uint256, bytes32, bytes32, bytes32, bytes32, uint8)",
  "function consumeData(address, bytes32) payable returns (bytes32)",
  "function deposits(address) view returns (uint256)",
  "function nonces(address) view returns (uint256)",
  "function prices(address, bytes32) view returns (uint256)",
  "function providerIsBurned(address) view returns (bool)",
  "function _checkProviderSignature(address, address, uint256, bytes32, bytes32, uint8, bytes32, bytes32) view returns (bool)",
  "event DataConsumed(address, address, bytes32)",
]);

const provider = Wallet.createRandom();
const dataKey = id("ETH/USD");
const word = (value: bigint | number) => toBeHex(value, 32);

/** Signs without the SDK, and works out the length that ends the preamble. */
function sign(title: string, ...fields: string[]) {
  const body = concat(fields);
  const preamble = toUtf8Bytes(`\x19Oracle Signed ${title}:\n${ethers.dataLength(body)}`);
  const { r, s, v } = provider.signingKey.sign(keccak256(concat([preamble, body])));
  return [r, s, v] as const;
}

async function priceValue(price: bigint) {
  return solidityPacked(["uint48", "uint8", "uint200"], [(await time.latest()) * 1000, 18, price]);
}

describe("Oracle", () => {
  async function deployOracle() {
    const [requester] = await ethers.getSigners();
    if (!requester) throw new Error("The network needs an account.");
    const oracle = await new OracleEntrypoint__factory(requester).deploy();
    const feed = await new PriceFeed__factory(requester).deploy(oracle);
    const chain = word((await ethers.provider.getNetwork()).chainId);
    await oracle.setPrice(
      provider,
      0,
      dataKey,
      9,
      ...sign("Price Change", chain, provider.address, word(0), dataKey, word(9)),
    );
    return { requester, oracle, feed, chain };
  }

  it("has the functions and the event of the wire format", () => {
    const ours = OracleEntrypoint__factory.createInterface().format(true);
    expect(ours).to.include.members(wireFormat.format(true));
  });

  it("serves a provider that counts its nonces, in both fee layouts", async () => {
    const { requester, oracle, chain } = await loadFixture(deployOracle);
    const value = await priceValue(3000n);
    const signature = sign("Data Op", chain, provider.address, word(1), requester.address, dataKey, value);
    await oracle.storeData(provider, requester, 1, dataKey, value, ...signature);
    await oracle.setPrice(
      provider,
      2,
      dataKey,
      7,
      ...sign("Price Change", provider.address, word(2), dataKey, word(7)),
    );
    await oracle.deposit(requester, { value: 10 });

    expect(await oracle.consumeData.staticCall(provider, dataKey)).to.equal(value);
    await expect(oracle.consumeData(provider, dataKey)).to.changeEtherBalance(provider, 7);
    await expect(oracle.withdraw(3)).to.changeEtherBalances([oracle, requester], [-3, 3]);
  });

  it("shows a bought price to readers until it is too old for them", async () => {
    const { requester, oracle, feed, chain } = await loadFixture(deployOracle);
    const value = await priceValue(3000n);
    const [r, s, v] = sign("Data Op", chain, provider.address, word(77), await feed.getAddress(), dataKey, value);
    const data = { provider: provider.address, requester: feed.target, nonce: 77, dataKey, value, r, s, v };
    await expect(feed.updatePrice(data, { value: 20 })).to.changeEtherBalances([requester, provider], [-9, 9]);

    const source = { provider: provider.address, dataKey, maxAge: 3600 };
    expect(await feed.getPrice(source)).to.equal(3000);
    await time.increase(3601);
    await expect(feed.getPrice(source)).to.be.revertedWithCustomError(oracle, "StaleData");
  });
});
