import { createRequire } from "node:module";
import { Command, InvalidArgumentError } from "commander";
import { addKeysCommands } from "./admin/keys.js";
import { addPolicyCommands } from "./admin/policies.js";
import { addRotateCommand } from "./admin/rotateMasterKey.js";

// The build records the version beside its output.
const { version = "unbuilt" } = createRequire(import.meta.url)("../package.json") as { version?: string };

function parsePort(text: string): number {
  if (!/^\d+$/.test(text) || Number(text) > 65_535) {
    throw new InvalidArgumentError("A port is a whole number from 1 to 65535, or 0 for any free one.");
  }
  return Number(text);
}

function parseFolder(text: string): string {
  if (text.trim() === "") throw new InvalidArgumentError("Name a folder.");
  return text;
}

/** Commander repeats a mistyped argument, which may hold a key: `--private-key=0x…`, `--rpc=https://…`. */
function withoutValues(message: string): string {
  return message
    .replace(/(unknown option '[^=']*)=.*'/, "$1'")
    .replace(/(0x)?[0-9a-f]{64}|mortise_[\w-]{43}/gi, "[hidden]");
}

export const program = new Command("mortise")
  .description("An open, self-hosted smart-account stack.")
  .version(version)
  .showHelpAfterError("Add --help to see the options.")
  .configureOutput({ outputError: (message, write) => write(withoutValues(message)) });

// Each command loads only when it runs, which keeps --help quick.
program
  .command("dev")
  .description("run a local chain, a bundler and the server, and send one sponsored operation through them")
  .option("--port <number>", "the server's port; the other parts find free ones", parsePort, 8787)
  .option("--data-dir <folder>", "where the chain, the database and stack.json are kept", parseFolder, ".mortise")
  .action(async (options) => (await import("./dev/command.js")).dev(options));

program
  .command("serve")
  .description("run the server on the chains that its settings name")
  .addHelpText("after", "\nSettings come from the environment, then .env.local, then .env. See docs/server.md.")
  .action(async () => (await import("./serve/command.js")).serve());

program
  .command("deploy")
  .description("deploy the contracts that a chain lacks, and print all their addresses as JSON")
  .requiredOption("--rpc-url <url>", "the chain's HTTP JSON-RPC endpoint")
  .addHelpText("after", "\nEnvironment:\n  MORTISE_DEPLOYER_KEY  the private key that pays for the deployment")
  .action(async (options) => (await import("./deploy/command.js")).deploy(options));

program
  .command("dkim")
  .description("read a domain's DKIM key from DNS, and propose it to the registry as a curator")
  .argument("<domain>", "the mail domain, such as gmail.com")
  .argument("<selector>", "the s= of a DKIM-Signature from that domain")
  .option("--rpc-url <url>", "the chain's HTTP JSON-RPC endpoint")
  .option("--dns <address>", "the DNS server to ask, as an IP address with an optional port")
  .option("--zk", "name the key by its hash for ZK mode")
  .option("--dry-run", "print the key's hash, and send nothing")
  .addHelpText("after", "\nEnvironment:\n  MORTISE_CURATOR_KEY  the private key of the curator, which pays for the gas")
  .action(async (domain, selector, options) => (await import("./dkim/command.js")).dkim(domain, selector, options));

addKeysCommands(program);
addPolicyCommands(program);
addRotateCommand(program);
