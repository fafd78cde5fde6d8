import type { Command } from "commander";

/** A command, its arguments and flags with their defaults, and the variables that its help names. */
export function listCommands(command: Command, parents: string[] = []): string[] {
  const path = [...parents, command.name()];
  let help = "";
  command.configureOutput({ writeOut: (text) => (help += text) }).outputHelp();
  const parts = [
    ...command.aliases().map((alias) => `alias ${alias}`),
    ...command.registeredArguments.map(
      (argument, index) => `argument ${index + 1}, ${argument.name()}${argument.required ? ", required" : ""}`,
    ),
    ...command.options.map(({ flags, mandatory, defaultValue }) => {
      const fallback = defaultValue === undefined ? "" : `, default ${JSON.stringify(defaultValue)}`;
      return `${flags}${mandatory ? ", required" : ""}${fallback}`;
    }),
    ...(help.match(/MORTISE_\w+/g) ?? []).map((name) => `variable ${name}`),
  ];
  return [
    path.join(" "),
    ...parts.map((part) => `${path.join(" ")}: ${part}`),
    ...command.commands.flatMap((child) => listCommands(child, path)),
  ];
}
