import { readArtifacts } from "../../scripts/bindings/artifacts.js";
import { program } from "../../ts/cli/program.js";
import { settingNames } from "../../ts/server/settings/parseSettings.js";
import type { TestChain } from "../support/stack.js";
import { everyService } from "./everyService.js";
import type { Surface } from "./pins.js";
import { listAbis } from "./surfaces/abis.js";
import { listAddresses } from "./surfaces/addresses.js";
import { listCommands } from "./surfaces/commands.js";
import { listExports } from "./surfaces/exports.js";
import { listMigrations } from "./surfaces/migrations.js";
import { listRoutes } from "./surfaces/routes.js";
import { listStorage } from "./surfaces/storage.js";

// The default folder rests on `__dirname`, which tsx gets wrong when an ES module is the importer.
const artifacts = () => readArtifacts(".cache/hardhat/artifacts/contracts");

/** All that is pinned. `list` gives today's facts, one to a line, from a chain that has our contracts. */
export const surfaces: (Surface & { list(chain: TestChain): string[] | Promise<string[]> })[] = [
  {
    name: "addresses",
    list: ({ publicClient }) => listAddresses(publicClient),
    harm: "People hold money at these addresses, and any change of bytecode or of the compiler's settings moves them.",
    remedy: "Undo the change, or ship it as a new contract or a new account version beside this one.",
  },
  {
    name: "abis",
    list: () => listAbis(artifacts()),
    harm: "Programs and other contracts call these functions, and decode these events and errors.",
    remedy: "Keep them, and add the new form under another name.",
  },
  {
    name: "storage",
    list: () => listStorage(artifacts()),
    harm: "An account that upgrades keeps its storage, and would misread it.",
    remedy: "Leave every field where it is. New fields go at the end.",
  },
  {
    name: "exports",
    list: listExports,
    harm: "Programs import these names.",
    remedy: "Keep exporting them, marked @deprecated if they have a successor.",
  },
  {
    name: "routes",
    list: ({ rpcUrl }) => listRoutes(rpcUrl),
    harm: "Apps call these routes and methods.",
    remedy: "Keep serving them, and add the new form under another name.",
  },
  {
    name: "commands",
    list: () => listCommands(program),
    harm: "Scripts run these commands.",
    remedy: "Keep the old spelling and its default beside the new one.",
  },
  {
    name: "settings",
    list: ({ rpcUrl }) => settingNames(everyService(rpcUrl)),
    harm: "The server ignores a name that it does not know, so an operator's setting would lapse unnoticed.",
    remedy: "Keep reading the old name.",
  },
  {
    name: "migrations",
    list: listMigrations,
    harm: "Databases have had these migrations, and will not run them again.",
    remedy: "Restore them, and write a new one with `npm run db:generate`.",
  },
];
