import { expect, test } from "vitest";
import { launch, readStack, temporaryFolder } from "../cli/launch.js";
import { processTree, survivors } from "../cli/processes.js";

test.each([
  ["Ctrl-C in a terminal", (pid) => process.kill(-pid, "SIGINT")],
  ["SIGINT to npm alone", (pid) => process.kill(pid, "SIGINT")],
  ["kill -9 of npm", (pid) => process.kill(pid, "SIGKILL")],
])("npm start passes on its arguments, and stops cleanly after %s", async (_, stop) => {
  const dataDir = temporaryFolder();
  const npm = launch(["npm", "start", "--", "--port", "0", "--data-dir", dataDir]);
  expect(new URL((await readStack(npm, dataDir)).serverUrl).port).not.toBe("8787");
  const processes = processTree(npm.pid);

  stop(npm.pid);
  expect((await npm.ended).stderr).toContain("Stopped.");
  await expect.poll(() => survivors(processes), { timeout: 30_000 }).toEqual([]);
});
