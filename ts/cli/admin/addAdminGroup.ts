import type { Command } from "commander";

/** A group of commands that administer a server. Each passes its `optsWithGlobals()` to `connectAdmin`. */
export function addAdminGroup(program: Command, name: string, description: string): Command {
  return program
    .command(name)
    .description(description)
    .option("--data-dir <folder>", "use the stack that `mortise dev` runs in this folder")
    .configureHelp({ showGlobalOptions: true })
    .addHelpText("after", "\nIt uses MORTISE_URL and MORTISE_ADMIN_KEY, or else the stack that runs in .mortise.");
}
