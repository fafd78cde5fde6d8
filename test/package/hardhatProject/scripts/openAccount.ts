import { equal } from "node:assert/strict";
import { ethers, network } from "hardhat";
import { toMortiseAccount } from "mortise";
import { addresses, MortiseAccountFactory__factory } from "mortise/bindings";
import { type Address, createPublicClient, createWalletClient, custom } from "viem";

async function main() {
  const [owner] = await ethers.getSigners();
  const opener = await ethers.deployContract("AccountOpener", [addresses.factory]);
  await (await opener.getFunction("open")()).wait();

  const factory = MortiseAccountFactory__factory.connect(addresses.factory, owner);
  const account: string = await factory.createAccount.staticCall(owner.address, 0n);
  equal(await opener.getFunction("accounts")(owner.address), account);

  const connection = { transport: custom(network.provider) };
  const fromSdk = await toMortiseAccount({
    client: createPublicClient(connection),
    owner: createWalletClient({ ...connection, account: owner.address as Address }),
  });
  equal(fromSdk.address, account);
  console.log(`Opened ${account}`);
}

main();
