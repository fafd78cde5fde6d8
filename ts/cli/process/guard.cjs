// Usage: node guard.cjs COMMAND [ARGUMENT...], started as the leader of a new process group with a pipe for stdin.
// Runs the command and ends the whole group when that pipe closes. The kernel closes it however the parent ends, so
// not even `kill -9` leaves the command running.
const { spawn } = require("node:child_process");
const { constants } = require("node:os");

const gracePeriodMs = 3000;

const [command = "", ...args] = process.argv.slice(2);
const child = spawn(command, args, { stdio: ["ignore", "inherit", "inherit"] });
let stopping = false;

/** @param {NodeJS.Signals} signal */
function signalGroup(signal) {
  process.kill(-process.pid, signal);
}

function stop() {
  if (stopping) return;
  stopping = true;
  signalGroup("SIGTERM");
  setTimeout(signalGroup, gracePeriodMs, "SIGKILL");
}

process.stdin.on("close", stop).resume();
process.on("SIGTERM", stop);

child.on("error", (error) => {
  console.error(error.message);
  process.exit(127);
});
child.on("exit", (code, signal) => {
  if (stopping) signalGroup("SIGKILL");
  process.exit(signal ? 128 + constants.signals[signal] : code);
});
