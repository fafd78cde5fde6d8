import { defineConfig } from "vitest/config";

const packageTests = "test/package/**/*.test.ts";
const domTests = "test/react/**/*.test.{ts,tsx}";
/** These look for races in the server, so one failure is a finding and they get no second try. */
const raceTests = ["test/replicas/**/*.test.ts", "test/server/{login/*,signer/*,policies}.test.ts"];
const walletTests = "test/wallet/**/*.test.ts";

/**
 * Loading the SDK and the server takes seconds, so a worker runs one file after another and loads each module once.
 * A file must stop what it starts, and a helper module must register no hook as it loads.
 */
const sharedWorkers = { isolate: false, setupFiles: ["test/support/restoreGlobals.ts"] };

export default defineConfig({
  test: {
    // Most files start a chain and a bundler of their own.
    maxWorkers: 2,
    testTimeout: 60_000,
    hookTimeout: 120_000,
    // Anvil answers a transaction before it mines it, and on a busy machine a test can read in between.
    retry: 1,
    projects: [
      {
        extends: true,
        test: {
          name: "source",
          include: ["{ts,test,bench,scripts}/**/*.test.{ts,tsx}"],
          exclude: ["test/hardhat/**", domTests, packageTests, walletTests, ...raceTests],
          ...sharedWorkers,
        },
      },
      { extends: true, test: { name: "races", include: raceTests, retry: 0, ...sharedWorkers } },
      // React and its libraries look for a `window` once, as they load, so each of these files needs a new process.
      { extends: true, test: { name: "dom", include: [domTests] } },
      // `source` uses PostgreSQL when it is given one. This runs the server's tests on the embedded database as well.
      {
        extends: true,
        test: {
          name: "pglite",
          include: ["test/server/**/*.test.ts"],
          exclude: [
            // These have no database.
            "test/server/{proxy,settings,shell,site,upstreams}.test.ts",
            // These test the SDK, over routes that other files cover.
            "test/server/{walletClient/*,signer/sdk.test.ts}",
            // These take minutes there. `mortise dev` runs their services on it in the wallet's and the package's tests.
            "test/server/{emailRecovery/relayer,keeper/keeper,login/email,recovery/relay,sponsorship}.test.ts",
          ],
          env: { MORTISE_TEST_DATABASE_URL: "" },
          ...sharedWorkers,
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
