import { generatePrivateKey, privateKeyToAddress } from "viem/accounts";
import { expect, test } from "vitest";
import { parseSettings } from "../settings/parseSettings.js";

const key = generatePrivateKey();
const address = privateKeyToAddress(key);
const signer = { MORTISE_PAYMASTER_SIGNER_KEY: key };

test.each([
  [signer, "MORTISE_PAYMASTER_OWNER is not set"],
  [{ ...signer, MORTISE_PAYMASTER_OWNER: address }, "MORTISE_PAYMASTER_OWNER must not be the address of"],
  [{ ...signer, MORTISE_TOKEN_PAYMASTER_V08: "0x12" }, "MORTISE_TOKEN_PAYMASTER_V08 must be an address"],
  [{ MORTISE_TOKEN_PAYMASTER: address }, "MORTISE_PAYMASTER_SIGNER_KEY is not set"],
  [{ MORTISE_SPONSORSHIP_VALID_SECONDS: "0" }, "MORTISE_SPONSORSHIP_VALID_SECONDS must be a whole number"],
])("bad sponsorship settings name the variable (%#)", (variables, message) => {
  expect(() => parseSettings(variables)).toThrow(message);
});
