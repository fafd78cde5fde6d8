import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { runTypeChain } from "typechain";
import { ARTIFACTS_DIRECTORY, type Artifact } from "./artifacts";

export async function writeTypeChain(artifacts: Artifact[], outDir: string): Promise<void> {
  rmSync(outDir, { recursive: true, force: true });
  const files = artifacts.map(({ path }) => path);
  await runTypeChain({
    cwd: join(__dirname, "../.."),
    target: "ethers-v6",
    inputDir: ARTIFACTS_DIRECTORY,
    outDir,
    allFiles: files,
    filesToProcess: files,
    flags: { node16Modules: true, alwaysGenerateOverloads: false, discriminateTypes: false, environment: undefined },
  });
  nameFolderIndexes(outDir);
}

/** TypeChain imports folders by their bare name, which an ES module may not do. */
function nameFolderIndexes(directory: string): void {
  const indexes = readdirSync(directory, { recursive: true, encoding: "utf8" }).filter((file) =>
    file.endsWith("index.ts"),
  );
  for (const file of indexes) {
    const path = join(directory, file);
    writeFileSync(path, readFileSync(path, "utf8").replace(/from "(\.\/[^"]+)(?<!\.js)"/g, 'from "$1/index.js"'));
  }
}
