const parentCheckMs = 250;

/** Calls `stop`, perhaps more than once, when the user or the system wants this process to end. */
export function onStopRequest(stop: () => void): void {
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, stop);

  // After a hang-up or a closed pipe every write fails, and that must not cut short the saving of the chain.
  for (const stream of [process.stdout, process.stderr]) stream.on("error", () => {});

  // npm and npx die of some signals without passing them on.
  if (["start", "npx"].includes(process.env.npm_lifecycle_event ?? "")) {
    const parent = process.ppid;
    setInterval(() => process.ppid !== parent && stop(), parentCheckMs).unref();
  }
}
