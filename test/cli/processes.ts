import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, readlinkSync } from "node:fs";

export interface ProcessInfo {
  pid: number;
  parent: number;
  command: string;
}

/** Zombies have ended, and wait only for a parent to notice. */
function livingProcesses(): ProcessInfo[] {
  const table = execFileSync("ps", ["-A", "-ww", "-o", "pid=,ppid=,stat=,args="], { encoding: "utf8" });
  return [...table.matchAll(/^ *(\d+) +(\d+) +[^Z ]\S* +(.*)$/gm)].map(([, pid, parent, command = ""]) => ({
    pid: Number(pid),
    parent: Number(parent),
    command,
  }));
}

/** A process and all its descendants. */
export function processTree(root: number, all = livingProcesses()): ProcessInfo[] {
  const children = all.filter(({ parent }) => parent === root).flatMap(({ pid }) => processTree(pid, all));
  return [...all.filter(({ pid }) => pid === root), ...children];
}

export function survivors(processes: ProcessInfo[]): ProcessInfo[] {
  return livingProcesses().filter(({ pid }) => processes.some((earlier) => earlier.pid === pid));
}

/** The TCP addresses that a process listens on, as the Linux kernel reports them. */
export function listeningAddresses(pid: number): string[] {
  const files = readdirSync(`/proc/${pid}/fd`).flatMap((descriptor) => {
    try {
      return readlinkSync(`/proc/${pid}/fd/${descriptor}`);
    } catch {
      return [];
    }
  });
  const listening = "0A";
  return readdirSync(`/proc/${pid}/net`)
    .filter((table) => /^tcp6?$/.test(table))
    .flatMap((table) => readFileSync(`/proc/${pid}/net/${table}`, "utf8").split("\n"))
    .map((row) => row.trim().split(/\s+/))
    .filter((columns) => columns[3] === listening && files.includes(`socket:[${columns[9]}]`))
    .map(([, local = ""]) => {
      const [host = "", port = ""] = local.split(":");
      return `${Buffer.from(host, "hex").reverse().join(".")}:${Number.parseInt(port, 16)}`;
    });
}
