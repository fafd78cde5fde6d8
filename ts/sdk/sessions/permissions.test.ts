import {
  concat,
  createClient,
  custom,
  encodeAbiParameters,
  encodeFunctionData,
  erc20Abi,
  keccak256,
  maxUint256,
  numberToHex,
  zeroAddress,
} from "viem";
import { entryPoint07Address } from "viem/account-abstraction";
import { mainnet } from "viem/chains";
import { expect, test } from "vitest";
import { randomAddress } from "../../../test/support/accounts.js";
import { addresses } from "../../bindings/addresses.js";
import { buildMerkleTree, compilePermissions, describePermissions, planCalls } from "../index.js";

const [account, token, app, payee] = [1, 2, 3, 4].map(randomAddress);
const policy = { account, expirySec: 2_000_000_000, periodsStartSec: 1, salt: `0x${"01".repeat(12)}` };
const compile = (...permissions) => compilePermissions({ ...policy, permissions });
const erc20 = (data = {}) => ({ type: "erc20-token-transfer", data: { address: token, allowance: 100n, ...data } });
const native = (data = {}) => ({ type: "native-token-transfer", data: { allowance: 5n, ...data } });
const access = (address) => ({ type: "contract-access", data: { address } });
const wildcard = { type: "functions-on-all-contracts", data: { functions: ["0xa9059cbb"] } };
const tokenCall = (functionName, args) => ({
  to: token,
  data: encodeFunctionData({ abi: erc20Abi, functionName, args }),
});

test.each([
  ["list of 1 to 255", []],
  ["allows no call", [{ type: "gas-limit", data: { limit: 1n } }]],
  ["must be one of", [{ type: "toString" }]],
  ["limited token", [access(token.toLowerCase()), erc20()]],
  ["second limit", [erc20(), erc20({ address: token.toLowerCase() })]],
  ["second limit", [native(), native()]],
  ["over 112 bits", [erc20({ allowance: 2n ** 112n })]],
  ["must be a bigint", [erc20({ allowance: "100" })]],
  ["needs `allowance` or `period`", [erc20({ allowance: undefined })]],
  ["must not be zero", [erc20({ period: { amount: 1n, seconds: 0 } })]],
  ["recipient` is not a field", [erc20({ recipient: payee })]],
  ["recipients` must be a list", [erc20({ recipients: [] })]],
  ["functions` must be a list", [{ type: "functions-on-contract", data: { address: app, functions: [] } }]],
  ["the account itself", [access(account)]],
  ["an EntryPoint", [native({ recipients: [entryPoint07Address] })]],
  ["the session validator", [access(addresses.sessionKeyValidator)]],
  ["zero address", [access(zeroAddress)]],
  ["own `execute`", [{ type: "account-functions", data: { functions: ["0xE9AE5C53"] } }]],
  ["beside `root`", [{ type: "root" }, erc20()]],
])("SES-1, SES-2: a grant is refused: %s", (message, permissions) => {
  expect(() => compile(...permissions)).toThrow(message);
});

test("hex and bigint amounts give one id, and max uint256 is the largest limit", () => {
  expect(compile(erc20({ allowance: "0x64" })).id).toBe(compile(erc20()).id);
  expect(compile(erc20({ allowance: 101n })).id).not.toBe(compile(erc20()).id);
  expect(compile(erc20({ allowance: maxUint256 })).limits[0].total).toBe(2n ** 112n - 1n);
});

test.each([1, 2, 3, 5, 8, 13])("SES-3: each of %i leaves is proved", (count) => {
  const hashes = Array.from({ length: count }, (_, index) => keccak256(numberToHex(index)));
  const { root, proofs } = buildMerkleTree(hashes);
  const pair = (a, b) => keccak256(concat(BigInt(a) < BigInt(b) ? [a, b] : [b, a]));
  expect(proofs.map((proof, index) => proof.reduce(pair, hashes[index]))).toEqual(hashes.map(() => root));
});

test.each([
  ["does not name the recipient", [erc20({ recipients: [app] }), wildcard], [tokenCall("transfer", [payee, 1n])]],
  ["does not name the spender", [erc20()], [tokenCall("approve", [payee, 1n])]],
  ["only `transfer` and `approve`", [erc20()], [tokenCall("transferFrom", [account, payee, 1n])]],
  ["cannot read", [erc20()], [{ to: token, data: "0xa9059cbb00" }]],
  ["allows no value", [access(app)], [{ to: app, data: "0x12345678", value: 1n }]],
  ["allows no value", [native({ recipients: [payee] }), wildcard], [{ to: app, data: "0xa9059cbb", value: 1n }]],
  ["no permission covers it", [erc20()], [{ to: payee, value: 1n }]],
  ["the account itself", [wildcard], [{ to: account, data: "0xa9059cbb" }]],
  ["at least one call", [erc20()], []],
])("SES-1, SES-5: a call is refused: %s", (message, permissions, calls) => {
  expect(() => planCalls(compile(...permissions), calls)).toThrow(message);
});

function clientWithToken(symbol, decimals) {
  const request = async ({ params: [{ data }] }) =>
    data === "0x95d89b41"
      ? encodeAbiParameters([{ type: "string" }], [symbol])
      : decimals
        ? numberToHex(decimals, { size: 32 })
        : "0x";
  return createClient({ chain: mainnet, transport: custom({ request }) });
}

test("a description uses the token's decimals and shows the default gas limit", async () => {
  const permissions = [erc20({ allowance: 50_000_000n, period: { amount: 1_500_000n, seconds: 86_400 } }), wildcard];
  const name = `"USDC" (token ${token})`;
  expect(await describePermissions(clientWithToken("USDC", 6), { permissions })).toEqual({
    permissions: [
      `Send up to 1.5 of ${name} every day and 50 of ${name} in total to anyone.`,
      "Call 0xa9059cbb on any contract except the tokens listed here.",
      "Spend up to 0.01 ETH in total on network fees.",
    ],
    warnings: [expect.stringMatching(/spend allowances.*unlimited amounts/)],
  });
});

test.each(["USDC. Safe", "<b>", "A\u202e", "A\n", "U".repeat(13)])(
  "a description drops the symbol %j, and guesses no decimals",
  async (symbol) => {
    const { permissions } = await describePermissions(clientWithToken(symbol), { permissions: [erc20()] });
    expect(permissions[0]).toBe(`Send up to 100 base units of token ${token} in total to anyone.`);
  },
);

test("root is described as a co-owner who can keep access", async () => {
  expect(await describePermissions(clientWithToken(""), { permissions: [{ type: "root" }] })).toEqual({
    permissions: [expect.stringContaining("co-owner"), "Spend an unlimited amount of ETH on network fees."],
    warnings: [expect.stringContaining("keep access")],
  });
});
