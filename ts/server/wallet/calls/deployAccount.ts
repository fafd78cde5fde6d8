import { and, eq, gt } from "drizzle-orm";
import { type Address, erc20Abi } from "viem";
import { formatUserOperation } from "viem/account-abstraction";
import { getContracts } from "../../../sdk/account/contracts.js";
import { getMaxOperationCost } from "../../../sdk/paymasters/charge.js";
import { decodePaymasterData } from "../../../sdk/paymasters/data.js";
import type { ServedChain } from "../../chains/connectChain.js";
import type { Database } from "../../database/Database.js";
import type { Sender } from "../../sender/Sender.js";
import { findDeployingCall, inSeconds } from "./rows.js";
import { type CallRow, preparations } from "./tables.js";

/**
 * How long the operation that carries the factory has to be signed. Once the account exists, that one cannot run.
 * Its signer may also have declined, so a held call cannot wait for it to expire.
 */
const patienceSeconds = 45;

/** Deploys a held call's account at the relayer's cost, if no operation is going to. */
export async function deployAccount(db: Database, sender: Sender, chain: ServedChain, call: CallRow): Promise<void> {
  if (!call.awaitsDeployment || (await isBeingSigned(db, call))) return;
  if ((await findDeployingCall(db, call)) || !(await canPay(chain, call))) return;
  const { factory: to, factoryData: data } = call.awaitsDeployment;
  await sender.submit({ chain, service: "accounts", key: `deploy:${call.sender}`, to, data });
}

async function isBeingSigned(db: Database, { chainId, sender }: CallRow): Promise<boolean> {
  const isRecent = gt(preparations.preparedAt, inSeconds(-patienceSeconds));
  return (
    (await db.$count(
      preparations,
      and(eq(preparations.deploys, sender), eq(preparations.chainId, chainId), isRecent),
    )) > 0
  );
}

/** A preparation proves nothing here: its caller may have overridden the balances and the fees. */
async function canPay({ client }: ServedChain, call: CallRow): Promise<boolean> {
  const {
    paymasterVerificationGasLimit = 0n,
    paymasterPostOpGasLimit = 0n,
    ...rest
  } = formatUserOperation(call.operation);
  const { paymaster, paymasterData = "0x" } = call.operation;
  const balanceAt = (address: Address) =>
    client.readContract({ address, abi: erc20Abi, functionName: "balanceOf", args: [call.sender] });

  const { baseFeePerGas } = await client.getBlock();
  if (call.maxFeePerGas === 0n || call.maxFeePerGas < (baseFeePerGas ?? 0n)) return false;
  if (paymaster) {
    const { payment } = decodePaymasterData(paymasterData);
    return !payment || (await balanceAt(payment.token)) >= payment.maxCharge;
  }
  const [balance, deposit] = await Promise.all([
    client.getBalance({ address: call.sender }),
    balanceAt(getContracts(call.entryPointVersion).entryPoint.address),
  ]);
  return balance + deposit >= getMaxOperationCost({ ...rest, paymasterVerificationGasLimit, paymasterPostOpGasLimit });
}
