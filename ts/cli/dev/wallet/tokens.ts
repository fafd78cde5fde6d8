import { type Address, encodeDeployData, encodeFunctionData, parseUnits } from "viem";
import { devTokenAbi as abi } from "../../../bindings/abis.js";
import { devTokenBytecode as bytecode } from "../../../bindings/devToken.js";
import type { Server } from "../../../server/index.js";
import { planDeployment } from "./planDeployment.js";

export type TestToken = ReturnType<typeof describeToken>;

function describeToken(name: string, symbol: string, decimals: number) {
  const deployment = planDeployment(name, encodeDeployData({ abi, bytecode, args: [name, symbol, decimals] }));
  return { address: deployment.address, symbol, decimals, deployment };
}

export const testDollar = describeToken("Test Dollar", "tUSD", 6);
/** Uniswap trades tokens only. Nothing backs this one. */
export const testEther = describeToken("Test Ether", "tETH", 18);

export function toMintCall(token: TestToken, to: Address, amount: bigint) {
  return { to: token.address, data: encodeFunctionData({ abi, functionName: "mint", args: [to, amount] }) };
}

/** Lets the test dollar pay for gas under a policy, beside the tokens that it has. */
export async function acceptTestDollar({ services: { policies } }: Server, policyId: string, etherPrice: string) {
  const tokens = (await policies.get(policyId))?.rules.tokens ?? [];
  if (tokens.some(({ address }) => address.toLowerCase() === testDollar.address.toLowerCase())) return;
  const rate = String(parseUnits(etherPrice, testDollar.decimals));
  await policies.update(policyId, { rules: { tokens: [...tokens, { address: testDollar.address, rate }] } });
}
