import type { Command } from "commander";
import type { KeyUse } from "../../server/vault/keyUse.js";
import type { Progress } from "../../server/vault/rewrapSome.js";
import { CliError } from "../CliError.js";
import { addAdminGroup } from "./addAdminGroup.js";
import type { AdminClient, AdminOptions } from "./client.js";

const failuresShown = 10;

/** `mortise rotate-master-key` */
export function addRotateCommand(program: Command): void {
  addAdminGroup(program, "rotate-master-key", "move every stored secret to the first of the server's master keys")
    .option("--dry-run", "print how many secrets each key holds, and move none")
    .action(async ({ dryRun, ...options }: AdminOptions & { dryRun?: boolean }) => {
      const { connectAdmin, printJson } = await import("./client.js");
      const admin = connectAdmin(options);
      printJson(dryRun ? { keys: await readKeys(admin) } : await rotate(admin));
    });
}

async function readKeys(admin: AdminClient): Promise<KeyUse[]> {
  return (await admin.request<{ keys: KeyUse[] }>("GET", "/master-keys")).keys;
}

/** Succeeds only if the old keys can now be dropped. */
async function rotate(admin: AdminClient) {
  if ((await readKeys(admin)).length === 1) {
    console.error("The server has one master key. To rotate, put a new one before it in MORTISE_MASTER_KEYS.");
  }
  let [rewrapped, failures] = [0, 0];
  let after: Progress["next"] = null;
  do {
    const progress: Progress = await admin.request("POST", "/master-keys/rotate", { after });
    for (const { table, id, error } of progress.failed) {
      if (++failures <= failuresShown) console.error(`${table} ${id}: ${error}`);
    }
    rewrapped += progress.rewrapped;
    after = progress.next;
    if (after) console.error(`${rewrapped} moved so far`);
  } while (after);

  if (failures > 0) {
    throw new CliError(
      `Secrets moved: ${rewrapped}. Not moved: ${failures}. Keep every key, mend the cause and run this again.`,
    );
  }
  const keys = await readKeys(admin);
  if (keys.some(({ state, secrets }) => state !== "current" && secrets > 0)) {
    throw new CliError("Another key is still being used. Give every replica the same first key, and run this again.");
  }
  // After the first restart of a rotation the new key is second, and dropping the first would lose every secret.
  if (rewrapped === 0 && keys.length > 1) {
    console.error("Nothing was moved: every secret is under the first key, which must stay. Is the new key first?");
  }
  return { rewrapped, keys };
}
