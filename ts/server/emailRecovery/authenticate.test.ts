import { stringToHex } from "viem";
import { expect, test } from "vitest";
import { isAddressedTo } from "./authenticate.js";

test.each([
  ["To: Recovery <Recovery@wallet.example>", true],
  ["Cc: bob@mail.example, recovery@wallet.example(the wallet)", true],
  ["To: Helpers:recovery@wallet.example;", true],
  ['To: "not recovery@wallet.example at all" <bob@mail.example>', false],
  ["To: bob@mail.example (and not recovery@wallet.example )", false],
  ["Reply-To: recovery@wallet.example", false],
])("whether %s names the inbox as a recipient is %s", (field, expected) => {
  const signature = "DKIM-Signature: v=1; a=rsa-sha256; d=mail.example; b=";
  const header = stringToHex(["From: alice@mail.example", "Subject: Hello", field, signature].join("\r\n"));
  expect(isAddressedTo("recovery@wallet.example", { header })).toBe(expected);
});
