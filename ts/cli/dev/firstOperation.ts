import { formatEther, parseEther } from "viem";
import { generatePrivateKey, privateKeyToAccount, privateKeyToAddress } from "viem/accounts";
import { toMortiseAccount } from "../../sdk/index.js";
import { CliError } from "../CliError.js";
import { createLocalBundlerClient, type LocalClients } from "../chain/localClients.js";

const funding = parseEther("1");
const amount = parseEther("0.01");

/** Creates an account for a new owner and sends ether from it through the bundler. Returns the receipt, to print. */
export async function sendFirstOperation({ publicClient, testClient }: LocalClients, bundlerUrl: string) {
  const owner = privateKeyToAccount(generatePrivateKey());
  const account = await toMortiseAccount({ client: publicClient, owner });
  await testClient.setBalance({ address: account.address, value: funding });

  const recipient = privateKeyToAddress(generatePrivateKey());
  const bundlerClient = createLocalBundlerClient(bundlerUrl, publicClient);
  const hash = await bundlerClient.sendUserOperation({ account, calls: [{ to: recipient, value: amount }] });
  const { success, reason, actualGasUsed, receipt } = await bundlerClient.waitForUserOperationReceipt({ hash });
  if (!success) throw new CliError(`User operation ${hash} reverted: ${reason ?? "no reason given"}.`);

  return {
    Account: account.address,
    Transfer: `${formatEther(await publicClient.getBalance({ address: recipient }))} ETH to ${recipient}`,
    Operation: hash,
    Transaction: `${receipt.transactionHash} (block ${receipt.blockNumber})`,
    Status: `success, ${actualGasUsed} gas`,
  };
}
