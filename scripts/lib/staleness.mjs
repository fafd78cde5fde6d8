import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";

/** @typedef {{ version?: string, optional?: boolean, optionalDependencies?: object }} Entry */

/**
 * Whether node_modules holds what the lockfile asks for, going by the record that npm writes when an install ends.
 * @param {string} root
 */
export function isInstalled(root) {
  const { "": project, ...wanted } = readPackages(join(root, "package-lock.json"));
  const installed = readPackages(join(root, "node_modules/.package-lock.json"));
  if (!project) return false;
  const ownOptional = Object.keys(project.optionalDependencies ?? {}).map((name) => `node_modules/${name}`);

  return Object.entries(wanted).every(([path, { version, optional }]) => {
    // Most optional packages are binaries for other platforms.
    if (!installed[path]) return optional && !ownOptional.includes(path);
    return installed[path].version === version && existsSync(join(root, path));
  });
}

/**
 * @param {string} lockfile
 * @returns {Record<string, Entry>}
 */
function readPackages(lockfile) {
  try {
    return JSON.parse(readFileSync(lockfile, "utf8")).packages ?? {};
  } catch {
    return {};
  }
}

/**
 * A hash of the names and contents of the files at or under `paths`, tests aside.
 * @param {string} root
 * @param {readonly string[]} paths
 */
export function fingerprint(root, paths) {
  const hash = createHash("sha256");
  /** @param {string} path */
  function add(path) {
    const absolute = join(root, path);
    const stats = statSync(absolute, { throwIfNoEntry: false });
    if (stats?.isDirectory()) {
      for (const name of readdirSync(absolute).sort()) add(join(path, name));
    } else if (stats && !/\.test\.tsx?$/.test(path)) {
      hash.update(`${path}\0${stats.size}\0`).update(readFileSync(absolute));
    }
  }
  paths.forEach(add);
  return hash.digest("hex");
}
