import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseEther } from "viem";
import { afterAll, expect, test } from "vitest";
import { developmentKey } from "../../ts/cli/chain/developmentKeys.js";
import { createLocalClients } from "../../ts/cli/chain/localClients.js";
import { getRemainingAccess } from "../../ts/sdk/index.js";
import { expectSponsoredDelegation } from "../cli/alchemy.js";
import { launch, readStack } from "../cli/launch.js";
import { processTree, survivors } from "../cli/processes.js";

// One folder for all, because a first start is slow.
const dataDir = mkdtempSync(join(tmpdir(), "mortise-test-"));
afterAll(() => rmSync(dataDir, { recursive: true, force: true }));

test.each([
  ["Ctrl-C in a terminal", (pid) => process.kill(-pid, "SIGINT")],
  ["SIGINT to npm alone", (pid) => process.kill(pid, "SIGINT")],
  ["kill -9 of npm", (pid) => process.kill(pid, "SIGKILL")],
])(
  "npm start passes on its arguments, sponsors Alchemy's client under EIP-7702, and stops cleanly after %s",
  async (_, stop) => {
    const npm = launch(["npm", "start", "--", "--port", "0", "--data-dir", dataDir]);
    const stack = await readStack(npm, dataDir);
    expect(new URL(stack.serverUrl).port).not.toBe("8787");
    await expectSponsoredDelegation(stack);
    const processes = processTree(npm.pid);

    stop(npm.pid);
    expect((await npm.ended).stderr).toContain("Stopped.");
    await expect.poll(() => survivors(processes), { timeout: 30_000 }).toEqual([]);
  },
);

test("on npm start two guardians' emails recover an account, and the keeper collects its subscription", async () => {
  const { rpcUrl } = await readStack(launch(["npm", "start", "--", "--port", "0", "--data-dir", dataDir]), dataDir);
  const { code, stdout, stderr } = await launch(["npx", "--no", "tsx", "examples/services.ts", dataDir]).ended;
  expect(code, stderr).toBe(0);

  const printed = (label) => new RegExp(`${label}: (0x\\w{40})`).exec(stdout)[1];
  const { publicClient } = await createLocalClients(rpcUrl, developmentKey(0));
  const { owners } = await getRemainingAccess(publicClient, { address: printed("Account") });
  expect(owners).toEqual([printed("New owner")]);
  expect(await publicClient.getBalance({ address: printed("Shop") })).toBe(parseEther("0.02"));
});
