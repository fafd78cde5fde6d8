import { encodeAbiParameters, parseAbiParameters } from "viem";
import { expect, test } from "vitest";
import { addresses } from "../../bindings/addresses.js";
import { encodeInstallExtension, encodeInstallValidation, toPasskeyValidator } from "../index.js";

const address = addresses.singleSignerValidation;
const initData = encodeAbiParameters(parseAbiParameters("uint32, address"), [2, address]);

test("install data for another entity of one of our modules is refused", () => {
  const label = { vendor: "mortise", category: "validator", name: "single-signer", version: "1.0.0" };
  expect(() => encodeInstallValidation({ address, entityId: 1, initData })).toThrow("is for entity 2");
  expect(() => encodeInstallExtension({ ...label, initData })).toThrow("is for entity 2");
  expect(encodeInstallValidation({ address, entityId: 2, initData })).toContain(initData.slice(2));
});

test("a passkey that is not on the curve is refused by name", () => {
  expect(() => toPasskeyValidator({ owner: { publicKey: `0x${"11".repeat(64)}` } })).toThrow("not a point on P-256");
});
