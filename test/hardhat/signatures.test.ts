import { loadFixture } from "@nomicfoundation/hardhat-toolbox/network-helpers";
import { expect } from "chai";
import {
  AbiCoder,
  type BaseWallet,
  concat,
  hashMessage,
  MessagePrefix,
  TypedDataEncoder,
  toBeHex,
  toUtf8Bytes,
  Wallet,
  ZeroAddress,
  ZeroHash,
} from "ethers";
import { accountFixture } from "./fixtures";

const valid = "0x1626ba7e";
const invalid = "0xffffffff";

const appDomain = { name: "Post", version: "2" };
const mailTypes = {
  Mail: [{ name: "file", type: "Attachment" }],
  Attachment: [{ name: "size", type: "uint256" }],
};
const mail = { file: { size: 1n } };
// Explicit mode: the sorted types, then the name of the primary one.
const mailDescription = toUtf8Bytes("Attachment(uint256 size)Mail(Attachment file)Mail");

type Domain = { name: string; version: string; chainId: bigint; verifyingContract: string };

function signMessage(signer: BaseWallet, domain: Domain, message: string) {
  const prefixed = toUtf8Bytes(`${MessagePrefix}${message.length}${message}`);
  return signer.signTypedData(domain, { PersonalSign: [{ name: "prefixed", type: "bytes" }] }, { prefixed });
}

async function signMail(signer: BaseWallet, domain: Domain & { salt?: string }) {
  const TypedDataSign = [
    { name: "contents", type: "Mail" },
    { name: "name", type: "string" },
    { name: "version", type: "string" },
    { name: "chainId", type: "uint256" },
    { name: "verifyingContract", type: "address" },
    { name: "salt", type: "bytes32" },
  ];
  return concat([
    await signer.signTypedData(
      appDomain,
      { TypedDataSign, ...mailTypes },
      { contents: mail, salt: ZeroHash, ...domain },
    ),
    TypedDataEncoder.hashDomain(appDomain),
    TypedDataEncoder.hashStruct("Mail", mailTypes, mail),
    mailDescription,
    toBeHex(mailDescription.length, 2),
  ]);
}

const fixture = accountFixture("0.7");

for (const validation of ["the built-in owner", "OwnableValidator"]) {
  describe(`ERC-1271 through ${validation}, with ethers as the EIP-712 encoder`, () => {
    async function setUp() {
      const { account, owner, ownableValidator, chainId } = await loadFixture(fixture);
      const byOwner = validation === "the built-in owner";
      const signer = byOwner ? owner : Wallet.createRandom();
      const prefix = byOwner ? ZeroAddress : await ownableValidator.getAddress();
      if (!byOwner)
        await account.installModule(1, prefix, AbiCoder.defaultAbiCoder().encode(["address"], [signer.address]));

      const domain = { name: "Mortise", version: "1", chainId, verifyingContract: await account.getAddress() };
      const otherDomains = [
        { name: "Other" },
        { version: "2" },
        { chainId: chainId + 1n },
        { verifyingContract: owner.address },
      ].map((change) => ({ ...domain, ...change }));
      const check = async (hash: string, signature: Promise<string>) =>
        account.isValidSignature(hash, concat([prefix, await signature]));
      return { signer, domain, otherDomains, check };
    }

    it("SIG-3: a message's digest covers the message and each field of the account's domain", async () => {
      const { signer, domain, otherDomains, check } = await setUp();
      const hash = hashMessage("hello");
      expect(await check(hash, signMessage(signer, domain, "hello"))).to.equal(valid);
      expect(await check(hash, signMessage(signer, domain, "other"))).to.equal(invalid);
      expect(await check(hash, signer.signMessage("hello"))).to.equal(invalid);
      for (const other of otherDomains)
        expect(await check(hash, signMessage(signer, other, "hello"))).to.equal(invalid);
    });

    it("SIG-3: typed data's digest covers the contents, the app's domain and each field of the account's", async () => {
      const { signer, domain, otherDomains, check } = await setUp();
      const hash = TypedDataEncoder.hash(appDomain, mailTypes, mail);
      expect(await check(hash, signMail(signer, domain))).to.equal(valid);
      for (const otherHash of [
        TypedDataEncoder.hash(appDomain, mailTypes, { file: { size: 2n } }),
        TypedDataEncoder.hash({ ...appDomain, version: "3" }, mailTypes, mail),
      ]) {
        expect(await check(otherHash, signMail(signer, domain))).to.equal(invalid);
      }
      for (const other of [...otherDomains, { ...domain, salt: toBeHex(1, 32) }]) {
        expect(await check(hash, signMail(signer, other))).to.equal(invalid);
      }
    });
  });
}
