import { defineConfig } from "vitest/config";

const packageTests = "test/package/**/*.test.ts";
const walletTests = "test/wallet/**/*.test.ts";

export default defineConfig({
  test: {
    // Most files start a chain and a bundler of their own.
    maxWorkers: 2,
    testTimeout: 60_000,
    hookTimeout: 120_000,
    projects: [
      {
        extends: true,
        test: {
          name: "source",
          include: ["{ts,test,bench,scripts}/**/*.test.{ts,tsx}"],
          exclude: ["test/hardhat/**", packageTests, walletTests],
        },
      },
      // `source` uses PostgreSQL when it is given one. This runs the server's tests on the embedded database as well.
      {
        extends: true,
        test: {
          name: "pglite",
          include: ["test/server/**/*.test.ts"],
          exclude: ["test/server/{proxy,settings,shell,site,upstreams}.test.ts"],
          env: { MORTISE_TEST_DATABASE_URL: "" },
        },
      },
      // A browser on one `mortise dev`. The files move that chain's clock, so they run in turn, after the others.
      {
        extends: true,
        test: {
          name: "wallet",
          include: [walletTests],
          globalSetup: "test/wallet/globalSetup.ts",
          maxWorkers: 1,
          sequence: { groupOrder: 1 },
          testTimeout: 180_000,
          expect: { poll: { timeout: 45_000, interval: 100 } },
        },
      },
      // These install the package from scratch, which takes minutes.
      { extends: true, test: { name: "package", include: [packageTests], testTimeout: 300_000, hookTimeout: 900_000 } },
    ],
  },
});
