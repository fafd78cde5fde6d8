import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const importsReact = /(\bfrom |\brequire\()"(react|@tanstack\/react-query)"/;

/**
 * Puts "use client" at the top of each built module that imports React or TanStack Query. The index goes without,
 * because Next.js refuses `export *` in a module that has the directive.
 * @param {string} folder
 */
export function markClientModules(folder) {
  for (const name of readdirSync(folder, { recursive: true, encoding: "utf8" })) {
    if (!name.endsWith(".js")) continue;
    const file = join(folder, name);
    const source = readFileSync(file, "utf8");
    if (importsReact.test(source) && !source.includes('"use client";')) writeFileSync(file, `"use client";\n${source}`);
  }
}
