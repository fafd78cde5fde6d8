import { fileURLToPath } from "node:url";
import { defineConfig } from "vite";

const at = (path: string) => fileURLToPath(new URL(path, import.meta.url));

// Under a test runner or a developer's shell, React's development build would otherwise go into the package.
process.env.NODE_ENV = "production";

/** No server renders the page, so "use client" is idle. And the page needs from the start what the SDK can load late. */
const harmlessWarnings = ["MODULE_LEVEL_DIRECTIVE", "INEFFECTIVE_DYNAMIC_IMPORT"];

// Builds the wallet. Vitest has a configuration of its own.
export default defineConfig({
  root: at("ts/wallet"),
  cacheDir: at(".cache/vite"),
  // No variable of the machine that builds may end up in the page.
  envDir: false,
  // viem, ox and the SDK each install a copy of version 1.9, and one is enough.
  resolve: { dedupe: ["@noble/curves"] },
  build: {
    outDir: at("dist/wallet"),
    emptyOutDir: true,
    target: "es2022",
    reportCompressedSize: false,
    // bench/bundles.ts keeps the budget.
    chunkSizeWarningLimit: Infinity,
    license: { fileName: "licenses.txt" },
    rolldownOptions: {
      // As in the published package, an unused module of ours is left out.
      treeshake: { moduleSideEffects: [{ test: /\/ts\/(sdk|bindings|react)\//, sideEffects: false }] },
      onLog(level, log, handle) {
        if (!harmlessWarnings.includes(log.code ?? "")) handle(level, log);
      },
    },
  },
});
