// The guards that stop a broken account from producing a cheap figure, tried on SimpleAccount.
import { expect, test } from "vitest";
import { keyFor } from "../test/peers/client.js";
import { simpleAccount } from "./contenders/rivals.js";
import { measure, onFreshChain } from "./measure.js";
import { native } from "./scenarios/owner.js";

const measureAll = (...list) =>
  onFreshChain({ deploy: "entryPoints" }, (client) => measure(client, simpleAccount, list));
const nativeWith = (change) => ({
  ...native,
  async prepare(setting) {
    const trial = await native.prepare(setting);
    return { ...trial, ...change(trial) };
  },
});

test("a figure repeats exactly, whatever ran before it", async () => {
  const { gas, calldataBytes } = await measureAll(native, { ...native, id: "again" });
  expect(gas.native).toBeGreaterThan(21_000);
  expect(gas.again).toBe(gas.native);
  // `handleOps` around a 132-byte call and a 65-byte signature.
  expect(calldataBytes.native).toBe(804);
});

test.each([
  ["the wrong signer is accepted", ({ account }) => ({ impostor: account }), "must get AA24, but got: accepted"],
  ["the transfer does not arrive", () => ({ calls: [{ to: keyFor("other").address }] }), "without its effect"],
  ["the effect needs no operation", () => ({ hasTakenEffect: async () => true }), "before it ran"],
])("there is no figure if %s", async (_, change, reason) => {
  await expect(measureAll(nativeWith(change))).rejects.toMatchObject({
    message: 'SimpleAccount 0.7 (no modules) failed "Native transfer".',
    cause: { message: expect.stringContaining(reason) },
  });
});
