import { createRequire } from "node:module";
import { CliError } from "./CliError.js";

/** The path of a module in one of the packages that `npm install --omit=optional` leaves out. */
export function resolveOptional(specifier: string, purpose: string): string {
  try {
    return createRequire(import.meta.url).resolve(specifier);
  } catch (cause) {
    const packageName = specifier.split("/", specifier.startsWith("@") ? 2 : 1).join("/");
    throw new CliError(
      `The optional dependency ${packageName} (${purpose}) is not installed. Run "npm install --include=optional".`,
      { cause },
    );
  }
}
