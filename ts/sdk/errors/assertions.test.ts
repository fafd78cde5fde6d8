import { generatePrivateKey } from "viem/accounts";
import { expect, test } from "vitest";
import { toOwnableValidator } from "../index.js";

test("a private key given in place of an address stays out of the error", async () => {
  const key = generatePrivateKey();
  const error = await toOwnableValidator({ owner: key }).catch((thrown) => thrown);
  expect(error.message).toContain("privateKeyToAccount");
  expect(error.message).not.toContain(key.slice(2));
});
