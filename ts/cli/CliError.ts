/** A failure the user can act on. The command line prints its message alone, without a stack trace. */
export class CliError extends Error {
  override name = "CliError";
}
