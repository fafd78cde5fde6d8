// Writes ts/bindings from Hardhat's artifacts: viem ABIs, TypeChain types, and where each contract deploys.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { readArtifacts } from "./bindings/artifacts";
import { planDeployments } from "./bindings/deployments";
import {
  abisModule,
  addressesModule,
  deploymentsModule,
  devTokenModule,
  errorSignaturesModule,
  excerptsModule,
  INDEX_MODULE,
} from "./bindings/modules";
import { writeTypeChain } from "./bindings/typechain";

const OUTPUT_DIRECTORY = join(__dirname, "../ts/bindings");

async function main(): Promise<void> {
  const artifacts = readArtifacts();
  const deployments = planDeployments(artifacts);

  mkdirSync(OUTPUT_DIRECTORY, { recursive: true });
  const modules = {
    "abis.ts": abisModule(artifacts),
    "addresses.ts": addressesModule(deployments),
    "deployments.ts": deploymentsModule(deployments),
    "devToken.ts": devTokenModule(artifacts),
    "errorSignatures.ts": errorSignaturesModule(artifacts),
    "excerpts.ts": excerptsModule(artifacts, deployments),
    "index.ts": INDEX_MODULE,
  };
  for (const [name, source] of Object.entries(modules)) writeFileSync(join(OUTPUT_DIRECTORY, name), source);

  await writeTypeChain(artifacts, join(OUTPUT_DIRECTORY, "typechain"));
}

main().catch((error: unknown) => {
  console.error(error);
  process.exitCode = 1;
});
