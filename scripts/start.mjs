// npm start: sets up, then becomes `mortise dev`, so that signals from npm reach the stack itself.
import { exitWithError, setUp } from "./lib/setUp.mjs";

await setUp().catch(exitWithError);
process.argv.splice(2, 0, "dev");
await import(new URL("../dist/esm/cli/main.js", import.meta.url).href);
