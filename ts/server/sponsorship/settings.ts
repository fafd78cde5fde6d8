import { type Address, isAddressEqual, type PrivateKeyAccount, zeroAddress } from "viem";
import type { MortiseEntryPointVersion, PaymasterKind } from "../../sdk/index.js";
import { address } from "../api/fields.js";
import { signingKey, wholeNumber } from "../settings/fields.js";
import { SettingsError, type SettingsReader } from "../settings/SettingsReader.js";

export interface SponsorshipSettings {
  signer: PrivateKeyAccount;
  /** The paymasters' first owner. With the signer, it gives the address of each one that is not `named`. */
  owner: Address | undefined;
  named: Record<PaymasterKind, Record<MortiseEntryPointVersion, Address | undefined>>;
  /** Seconds for which an approval holds. */
  validFor: number;
}

export const paymasterVariables = {
  verifying: { "0.7": "MORTISE_VERIFYING_PAYMASTER", "0.8": "MORTISE_VERIFYING_PAYMASTER_V08" },
  token: { "0.7": "MORTISE_TOKEN_PAYMASTER", "0.8": "MORTISE_TOKEN_PAYMASTER_V08" },
} as const;

const optionalAddress = address.refine((given) => given !== zeroAddress, "must not be the zero address").optional();

/** Undefined if the server sponsors nothing. */
export function readSponsorshipSettings(read: SettingsReader): SponsorshipSettings | undefined {
  const readNamed = (kind: PaymasterKind) => ({
    "0.7": read.one(paymasterVariables[kind]["0.7"], optionalAddress),
    "0.8": read.one(paymasterVariables[kind]["0.8"], optionalAddress),
  });
  const signer = read.one("MORTISE_PAYMASTER_SIGNER_KEY", signingKey.optional());
  const owner = read.one("MORTISE_PAYMASTER_OWNER", optionalAddress);
  const named = { verifying: readNamed("verifying"), token: readNamed("token") };
  const validFor = read.one("MORTISE_SPONSORSHIP_VALID_SECONDS", wholeNumber(60, 86_400).default(600));

  const namesOne = Object.values(named).some((byVersion) => Object.values(byVersion).some(Boolean));
  if (!signer) {
    // The owner alone is no mistake: the deployment script reads it from the same file.
    if (namesOne) throw new SettingsError("MORTISE_PAYMASTER_SIGNER_KEY is not set, but a paymaster is named.");
    return undefined;
  }
  if (!owner && !namesOne) {
    throw new SettingsError("MORTISE_PAYMASTER_OWNER is not set, and the paymasters' addresses follow from it.");
  }
  if (owner && isAddressEqual(owner, signer.address)) {
    throw new SettingsError("MORTISE_PAYMASTER_OWNER must not be the address of MORTISE_PAYMASTER_SIGNER_KEY.");
  }
  return { signer, owner, named, validFor };
}
