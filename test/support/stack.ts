import { startAlto } from "../../ts/cli/chain/alto.js";
import { startAnvil } from "../../ts/cli/chain/anvil.js";
import { developmentKey, keyIndexes } from "../../ts/cli/chain/developmentKeys.js";
import { createLocalBundlerClient, createLocalClients } from "../../ts/cli/chain/localClients.js";
import { deployMissing } from "../../ts/cli/deploy/deployMissing.js";
import { entryPoints } from "../../ts/cli/deploy/entryPoints.js";

export interface ChainOptions {
  anvilArgs?: readonly string[];
  /** What the chain starts with: the EntryPoints and our contracts (the default), the EntryPoints alone, or nothing. */
  deploy?: "all" | "entryPoints" | "nothing";
}

export type TestChain = Awaited<ReturnType<typeof startChain>>;
export type TestStack = Awaited<ReturnType<typeof startStack>>;

/** A fresh anvil chain. `walletClient` sends from anvil's first account, which is funded and has sent nothing. */
export async function startChain({ anvilArgs, deploy = "all" }: ChainOptions = {}) {
  const { url: rpcUrl, stop } = await startAnvil({ args: anvilArgs });
  try {
    const { walletClient: deployer } = await createLocalClients(rpcUrl, developmentKey(keyIndexes.deployer));
    if (deploy !== "nothing") await deployMissing(deployer, entryPoints);
    if (deploy === "all") await deployMissing(deployer, (await import("../../ts/bindings/deployments.js")).deployments);
    return { rpcUrl, ...(await createLocalClients(rpcUrl, developmentKey(0))), stop };
  } catch (error) {
    await stop();
    throw error;
  }
}

/** A fresh chain and a bundler for both EntryPoints. */
export async function startStack(options: ChainOptions = {}) {
  const chain = await startChain(options);
  try {
    const alto = await startAlto({ rpcUrl: chain.rpcUrl });
    return {
      ...chain,
      bundlerUrl: alto.url,
      bundlerClient: createLocalBundlerClient(alto.url, chain.publicClient),
      async stop() {
        await alto.stop();
        await chain.stop();
      },
    };
  } catch (error) {
    await chain.stop();
    throw error;
  }
}
