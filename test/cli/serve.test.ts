import { once } from "node:events";
import { writeFileSync } from "node:fs";
import type { ServerResponse } from "node:http";
import { createRequire } from "node:module";
import { connect } from "node:net";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { developmentKey } from "../../ts/cli/chain/developmentKeys.js";
import { answer, call, postRpc, startUpstream } from "../server/servers.js";
import { launch, mortise, readStack, temporaryFolder } from "./launch.js";
import { listeningAddresses } from "./processes.js";

// A temporary folder has no tsx of its own.
const tsx = pathToFileURL(createRequire(import.meta.url).resolve("tsx")).href;

function launchServe(envFile: Uint8Array | string) {
  const cwd = temporaryFolder();
  writeFileSync(join(cwd, ".env.local"), envFile);
  return launch([...mortise.map((word) => (word === "tsx" ? tsx : word)), "serve"], { cwd, env: { PORT: "0" } });
}

test("serve reads its file, listens on loopback, and finishes a request before it stops", async () => {
  const held: ServerResponse[] = [];
  const upstream = await startUpstream((response) => held.push(response));
  const serve = launchServe(Buffer.from(`\uFEFFexport ALCHEMY_API_URL="${upstream.url}/s3cret"\r\n`, "utf16le"));
  await serve.waitForOutput("listening");
  const { url } = JSON.parse(serve.printed.stdout);
  expect(url).toMatch(/^http:\/\/127\.0\.0\.1:/);
  if (process.platform === "linux") expect(listeningAddresses(serve.pid)).toEqual([new URL(url).host]);
  expect(await (await fetch(`${url}/metrics`)).text()).toContain("process_resident_memory_bytes");

  const underWay = postRpc(url, call());
  await expect.poll(() => held, { timeout: 10_000 }).toHaveLength(1);
  process.kill(serve.pid, "SIGTERM");
  await serve.waitForOutput("stopping");
  await expect(once(connect(Number(new URL(url).port), "127.0.0.1"), "connect")).rejects.toThrow(
    /ECONN(REFUSED|RESET)/,
  );
  held[0].end(answer);
  expect((await underWay).text).toBe(answer);

  const { code, stdout, stderr } = await serve.ended;
  expect({ code, stderr }).toEqual({ code: 0, stderr: "" });
  const lines = stdout.trim().split("\n");
  expect(lines.map((line) => JSON.parse(line).msg)).toEqual(["listening", "request", "stopping", "request", "stopped"]);
  expect(stdout).not.toContain("s3cret");
});

test("serve refuses a development key, naming only its variable", async () => {
  expect(await launchServe(`MORTISE_DEPLOYER_KEY=${developmentKey(0)}`).ended).toEqual({
    code: 1,
    stdout: "",
    stderr:
      "error: MORTISE_DEPLOYER_KEY holds a public development key, which anyone can use. Give it a key of your own.\n",
  });
});

test("dev serves its own chain at /rpc to any page, whatever the environment names", async () => {
  const other = await startUpstream();
  const dataDir = temporaryFolder();
  const env = { ...process.env, ALCHEMY_API_URL_ETH_MAINNET: other.url };
  const dev = launch([...mortise, "dev", "--port", "0", "--data-dir", dataDir], { env });
  const { serverUrl, chainId } = await readStack(dev, dataDir);
  expect(Number((await postRpc(serverUrl, call(), { origin: "http://localhost:5173" })).json.result)).toBe(chainId);
  process.kill(dev.pid, "SIGINT");
  expect((await dev.ended).code).toBe(0);
}, 180_000);
