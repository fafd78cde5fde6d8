import { formatEther, http, parseEther } from "viem";
import { createPaymasterClient } from "viem/account-abstraction";
import { generatePrivateKey, privateKeyToAccount, privateKeyToAddress } from "viem/accounts";
import { listCauses } from "../../sdk/errors/causes.js";
import { toMortiseAccount } from "../../sdk/index.js";
import { CliError } from "../CliError.js";
import { createLocalBundlerClient, type LocalClients } from "../chain/localClients.js";

const amount = parseEther("0.01");
const ownGasMoney = parseEther("1");

/**
 * Creates an account for a new owner and sends all its ether through the server, which sponsors the gas. Returns the
 * receipt, to print.
 */
export async function sendFirstOperation({ publicClient, testClient }: LocalClients, apiUrl: string, policyId: string) {
  const owner = privateKeyToAccount(generatePrivateKey());
  const account = await toMortiseAccount({ client: publicClient, owner });
  await testClient.setBalance({ address: account.address, value: amount });

  const recipient = privateKeyToAddress(generatePrivateKey());
  const operation = { account, calls: [{ to: recipient, value: amount }] };
  const bundlerClient = createLocalBundlerClient(apiUrl, publicClient);
  const paymaster = createPaymasterClient({ transport: http(apiUrl, { timeout: 60_000 }) });
  let payer = `sponsored under policy ${policyId}`;
  const hash = await bundlerClient
    .sendUserOperation({ ...operation, paymaster, paymasterContext: { policyId } })
    .catch(async (error) => {
      // The user may have tightened the policy, and can loosen it only on a stack that runs.
      const rule = findRefusingRule(error);
      if (!rule) throw error;
      payer = `paid by the account, because the policy's rule ${rule} refused it`;
      await testClient.setBalance({ address: account.address, value: amount + ownGasMoney });
      return bundlerClient.sendUserOperation(operation);
    });
  const { success, reason, actualGasUsed, receipt } = await bundlerClient.waitForUserOperationReceipt({ hash });
  if (!success) throw new CliError(`User operation ${hash} reverted: ${reason ?? "no reason given"}.`);

  return {
    Account: account.address,
    Transfer: `${formatEther(await publicClient.getBalance({ address: recipient }))} ETH to ${recipient}`,
    Operation: hash,
    Transaction: `${receipt.transactionHash} (block ${receipt.blockNumber})`,
    Status: `success, ${actualGasUsed} gas`,
    Gas: payer,
  };
}

function findRefusingRule(error: unknown): string | undefined {
  return listCauses(error)
    .map((cause) => (cause as { data?: { code?: string; rule?: string } }).data)
    .find((data) => data?.code === "POLICY_REFUSED")?.rule;
}
