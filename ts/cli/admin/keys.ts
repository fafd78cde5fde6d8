import type { Command } from "commander";
import { CliError } from "../CliError.js";
import { addAdminGroup } from "./addAdminGroup.js";
import type { AdminClient } from "./client.js";

/** `mortise keys` */
export function addKeysCommands(program: Command): void {
  const keys = addAdminGroup(program, "keys", "manage the API keys that apps call the server with");

  async function print(...request: Parameters<AdminClient["request"]>) {
    const { connectAdmin, printJson } = await import("./client.js");
    printJson(await connectAdmin(keys.opts()).request(...request));
  }

  keys
    .command("create")
    .description("make a key, and print its secret this once")
    .argument("<name>", "what the key is for")
    .action((name: string) => print("POST", "/keys", { name }));
  keys
    .command("list")
    .description("list the keys, without their secrets")
    .action(() => print("GET", "/keys"));
  keys
    .command("revoke")
    .description("turn a key off for good")
    .argument("<id>", "the key's id")
    .action((id: string) => {
      // A secret given here by mistake must not end up in a URL.
      if (!/^[0-9a-f-]{36}$/i.test(id)) throw new CliError("That is not a key's id. `mortise keys list` shows them.");
      return print("DELETE", `/keys/${id}`);
    });
}
