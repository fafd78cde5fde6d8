// Writes ts/bindings from Hardhat's artifacts: viem ABIs, TypeChain types, and where each contract deploys.
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { runTypeChain } from "typechain";
import { ARTIFACTS_DIRECTORY, readArtifacts } from "./bindings/artifacts";
import { planDeployments } from "./bindings/deployments";
import { abisModule, addressesModule, deploymentsModule, INDEX_MODULE } from "./bindings/modules";

const OUTPUT_DIRECTORY = join(__dirname, "../ts/bindings");

async function main(): Promise<void> {
  const artifacts = readArtifacts();
  const deployments = planDeployments(artifacts);

  rmSync(join(OUTPUT_DIRECTORY, "typechain"), { recursive: true, force: true });
  mkdirSync(OUTPUT_DIRECTORY, { recursive: true });
  const modules = {
    "abis.ts": abisModule(artifacts),
    "addresses.ts": addressesModule(deployments),
    "deployments.ts": deploymentsModule(deployments),
    "index.ts": INDEX_MODULE,
  };
  for (const [name, source] of Object.entries(modules)) writeFileSync(join(OUTPUT_DIRECTORY, name), source);

  const files = artifacts.map(({ path }) => path);
  await runTypeChain({
    cwd: join(__dirname, ".."),
    target: "ethers-v6",
    inputDir: ARTIFACTS_DIRECTORY,
    outDir: join(OUTPUT_DIRECTORY, "typechain"),
    allFiles: files,
    filesToProcess: files,
    flags: {
      node16Modules: true,
      alwaysGenerateOverloads: false,
      discriminateTypes: false,
      environment: undefined,
    },
  });
}

main().catch((error: unknown) => {
  console.error(error);
  process.exitCode = 1;
});
