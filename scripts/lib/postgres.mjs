import { execFileSync, spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";

const installations = "/usr/lib/postgresql";

/** The folder with the programs of the newest PostgreSQL server that Debian's packages have installed. */
export function findPostgres() {
  return (existsSync(installations) ? readdirSync(installations) : [])
    .sort((a, b) => Number(b) - Number(a))
    .map((version) => join(installations, version, "bin"))
    .find((folder) => existsSync(join(folder, "initdb")));
}

/**
 * Starts an empty PostgreSQL server on a free loopback port. `stop` deletes it, and so does this process's exit.
 * @param {{ durable?: boolean }} [options] Turn `durable` off where nobody measures commits: it skips `fsync`.
 * @returns {Promise<{ url: string, stop: () => Promise<void> }>}
 */
export async function startPostgres({ durable = true } = {}) {
  const programs = findPostgres();
  if (!programs) throw new Error("PostgreSQL is not installed. On Debian or Ubuntu: apt-get install postgresql");
  const folder = mkdtempSync(join(tmpdir(), "mortise-postgres-"));
  const remove = () => rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  const user = findUser();
  const options = { ...user, cwd: folder, env: { LC_ALL: "C" } };

  // Without a password, every user of this machine would be the database's superuser.
  const password = randomBytes(16).toString("hex");
  writeFileSync(join(folder, "password"), password);
  if (user) for (const path of [folder, join(folder, "password")]) chownSync(path, user.uid, user.gid);
  const initFlags = [
    "--username=postgres",
    "--pwfile=password",
    "--auth=scram-sha-256",
    "--encoding=UTF8",
    "--no-sync",
  ];
  execFileSync(join(programs, "initdb"), [...initFlags, "data"], { ...options, stdio: "pipe" });

  const port = await findFreePort();
  const settings = { port, listen_addresses: "127.0.0.1", unix_socket_directories: "", fsync: durable };
  const flags = Object.entries(settings).map(([name, value]) => `--${name}=${value}`);
  const server = spawn(join(programs, "postgres"), ["-D", "data", ...flags], options);
  const closed = once(server, "close");
  function abandon() {
    server.kill("SIGQUIT");
    remove();
  }
  process.on("exit", abandon);

  await new Promise((resolve, reject) => {
    let lastLines = "";
    createInterface({ input: server.stderr }).on("line", (line) => {
      lastLines = `${lastLines}\n${line}`.slice(-2000);
      if (line.includes("ready to accept connections")) resolve(undefined);
    });
    closed.then(() => reject(new Error(`PostgreSQL did not start:${lastLines}`)), reject);
  });
  return {
    url: `postgres://postgres:${password}@127.0.0.1:${port}/postgres`,
    async stop() {
      process.off("exit", abandon);
      server.kill("SIGQUIT");
      await closed;
      remove();
    },
  };
}

/** PostgreSQL refuses to run as root, so root runs it as the user that the package made. */
function findUser() {
  if (process.getuid?.() !== 0) return undefined;
  /** @param {string} flag */
  const id = (flag) => Number(execFileSync("id", [flag, "postgres"], { encoding: "utf8" }));
  return { uid: id("-u"), gid: id("-g") };
}

async function findFreePort() {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = /** @type {import("node:net").AddressInfo} */ (probe.address());
  await once(probe.close(), "close");
  return port;
}
