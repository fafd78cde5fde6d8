import { once } from "node:events";
import { readdirSync, writeFileSync } from "node:fs";
import type { ServerResponse } from "node:http";
import { connect } from "node:net";
import { join } from "node:path";
import { expect, test } from "vitest";
import { developmentKey } from "../../ts/cli/chain/developmentKeys.js";
import { adminKey, toCaller } from "../server/backend.js";
import { answer, call, postRpc, startUpstream } from "../server/servers.js";
import { launch, mortise, temporaryFolder } from "./launch.js";
import { listeningAddresses } from "./processes.js";

function launchServe(envFile: Uint8Array | string, cwd = temporaryFolder()) {
  writeFileSync(join(cwd, ".env.local"), envFile);
  return { ...launch([...mortise, "serve"], { cwd, env: { PORT: "0" } }), cwd };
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
  // The proxy alone needs no database.
  expect(readdirSync(serve.cwd)).toEqual([".env.local"]);
});

test("serve refuses a development key, naming only its variable", async () => {
  expect(await launchServe(`MORTISE_DEPLOYER_KEY=${developmentKey(0)}`).ended).toEqual({
    code: 1,
    stdout: "",
    stderr:
      "error: MORTISE_DEPLOYER_KEY holds a public development key, which anyone can use. Give it a key of your own.\n",
  });
});

test("serve keeps its embedded database to itself and through kill -9, and `mortise keys` manages it", async () => {
  const settings = `MORTISE_ADMIN_KEY=${adminKey}`;
  async function start(cwd?: string) {
    const serve = launchServe(settings, cwd);
    await serve.waitForOutput("listening");
    return { ...serve, url: JSON.parse(serve.printed.stdout).url };
  }
  const keys = ({ cwd, url }, args, env = {}) =>
    launch([...mortise, "keys", ...args], { cwd, env: { MORTISE_URL: url, ...env } }).ended;

  const first = await start();
  const { id, secret } = JSON.parse((await keys(first, ["create", "my app"])).stdout);
  expect(await launchServe(settings, first.cwd).ended).toMatchObject({
    code: 1,
    stderr: expect.stringContaining(`Another server (process ${first.pid}) is using`),
  });
  process.kill(first.pid, "SIGKILL");
  await first.ended;

  const second = await start(first.cwd);
  const { rpc } = toCaller(second.url, secret);
  await expect(rpc("no_suchMethod")).rejects.toMatchObject({ code: -32601 });
  expect(await keys(second, ["revoke", id], { MORTISE_ADMIN_KEY: secret })).toEqual({
    code: 1,
    stdout: "",
    stderr: "error: This route needs the admin key as a Bearer token.\n",
  });
  expect((await keys(second, ["revoke", id])).code).toBe(0);
  await expect(rpc("no_suchMethod")).rejects.toMatchObject({ code: 4100 });

  process.kill(second.pid, "SIGTERM");
  expect(await second.ended).toMatchObject({ code: 0, stdout: expect.stringContaining('"stopped"'), stderr: "" });
  expect(readdirSync(join(second.cwd, ".mortise-server")).sort()).toEqual([".gitignore", "database"]);
}, 180_000);
