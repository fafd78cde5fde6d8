import { readdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { uptime } from "node:os";
import { join } from "node:path";
import { CliError } from "./CliError.js";

const alternatives = { stack: "pass a different --data-dir", server: "give both a DATABASE_URL" };

/**
 * Claims a folder for this process, and returns the function that releases it. Each claimant announces itself before
 * it looks for others, so two can never both win, and a dead one's claim is cleared without any waiting.
 */
export function lockFolder(folder: string, holder: "stack" | "server"): () => void {
  const ownClaim = join(folder, `${process.pid}.mortise-lock`);
  const release = () => rmSync(ownClaim, { force: true });
  writeFileSync(ownClaim, "");

  for (const name of readdirSync(folder)) {
    const pid = Number(/^(\d+)\.mortise-lock$/.exec(name)?.[1]);
    if (!pid || pid === process.pid) continue;
    const claim = join(folder, name);
    if (isRunning(pid) && wasWrittenSinceBoot(claim)) {
      release();
      throw new CliError(
        `Another ${holder} (process ${pid}) is using ${folder}. Stop it, or ${alternatives[holder]}. ` +
          `If that process is not a ${holder}, delete ${claim}.`,
      );
    }
    rmSync(claim, { force: true });
  }
  return release;
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}

/** After a reboot, the same process id belongs to some other program. */
function wasWrittenSinceBoot(path: string): boolean {
  const writtenAt = statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  return writtenAt > Date.now() - uptime() * 1000;
}
