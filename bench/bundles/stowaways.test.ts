import { expect, test } from "vitest";
import { deployments } from "../../ts/bindings/deployments.js";
import { findStowaways } from "./stowaways.js";

test("server code, other packages and each contract's bytecode are stowaways, and the SDK is not", () => {
  const strangers = ["dist/esm/server/app.js", "dist/esm/bindings/deployments.js", "node_modules/ethers/index.js"];
  const modules = ["dist/esm/sdk/account/calls.js", "dist/esm/bindings/abis.js", ...strangers];
  expect(findStowaways({ code: `"0x${"ab".repeat(65)}"`, modules })).toEqual(strangers);
  for (const { initCode } of deployments) expect(findStowaways({ code: initCode, modules: [] })).toHaveLength(1);
});
