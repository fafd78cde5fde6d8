import { createClient, http, isHex } from "viem";
import { addresses } from "../../bindings/addresses.js";
import { deployAll } from "./deployAll.js";
import { explainFailure, notRpc } from "./rpcErrors.js";
import { parseDeployerKey, parseRpcUrl } from "./settings.js";

/** `mortise deploy` */
export async function deploy(options: { rpcUrl: string }): Promise<void> {
  const rpcUrl = parseRpcUrl(options.rpcUrl);
  const account = parseDeployerKey(process.env.MORTISE_DEPLOYER_KEY);
  const client = createClient({ account, transport: http(rpcUrl.href), pollingInterval: 500 });

  try {
    const chainId: unknown = await client.request({ method: "eth_chainId" });
    if (!isHex(chainId)) throw notRpc(rpcUrl.origin);
    console.error(`Chain ${Number(chainId)} at ${rpcUrl.origin}, deployer ${account.address}`);
    await deployAll(client, console.error);
  } catch (error) {
    throw explainFailure(error, rpcUrl);
  }
  console.log(JSON.stringify(addresses, null, 2));
}
