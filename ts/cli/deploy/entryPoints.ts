import { readFileSync } from "node:fs";
import type { Hex } from "viem";
import { entryPoint07Address, entryPoint08Address } from "viem/account-abstraction";
import { resolveOptional } from "../optionalDependency.js";
import type { Deployment } from "./deployment.js";

/** The EntryPoints are GPL-3.0: their bytecode stays in their own packages, and is read only to deploy it. */
function readInitCode(packageName: string, purpose: string): Hex {
  const artifact = resolveOptional(`${packageName}/artifacts/EntryPoint.json`, purpose);
  return (JSON.parse(readFileSync(artifact, "utf8")) as { bytecode: Hex }).bytecode;
}

/** Both EntryPoints, with the salts that give their canonical addresses. */
export const entryPoints: readonly Deployment[] = [
  {
    name: "entryPoint",
    address: entryPoint07Address,
    salt: "0x90d8084deab30c2a37c45e8d47f49f2f7965183cb6990a98943ef94940681de3",
    get initCode() {
      return readInitCode("account-abstraction-v07", "the bytecode of EntryPoint 0.7");
    },
  },
  {
    name: "entryPointV08",
    address: entryPoint08Address,
    salt: "0x0a59dbff790c23c976a548690c27297883cc66b4c67024f9117b0238995e35e9",
    get initCode() {
      return readInitCode("@account-abstraction/contracts", "the bytecode of EntryPoint 0.8");
    },
  },
];
