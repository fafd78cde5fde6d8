import { resolveOptional } from "../optionalDependency.js";
import { type Service, startService } from "../process/startService.js";

export interface AnvilOptions {
  args?: readonly string[];
  signal?: AbortSignal;
}

/** The platform's own binary. The npm wrapper would add a process and drop the exit code. */
export function findAnvil(): string {
  const architecture = process.arch === "x64" ? "amd64" : process.arch;
  return resolveOptional(`@foundry-rs/anvil-${process.platform}-${architecture}/bin/anvil`, "the local chain");
}

/** Starts anvil on a free loopback port. */
export function startAnvil({ args = [], signal }: AnvilOptions = {}): Promise<Service> {
  return startService({
    name: "anvil",
    command: findAnvil(),
    args: ["--host", "127.0.0.1", "--port", "0", ...args],
    signal,
  });
}
