import { type Address, concat, encodePacked, type Hash, type Hex, keccak256, pad, size, zeroAddress } from "viem";
import { assertAddress, assertBytes, assertWholeNumber } from "../errors/assertions.js";
import { InvalidArgumentError } from "../errors/base.js";
import { type Limit, packLimit, toLimit } from "./limit.js";
import { buildMerkleTree, hashSessionLeaf } from "./merkle.js";
import { gasAsset, nativeAsset, parsePermissions } from "./parsePermissions.js";
import type { ParsedPermission, Permission, PermissionType } from "./permissions.js";
import { type Rule, toRules } from "./rules.js";

/** Everything that a session's id commits to. Times are in seconds since 1970. */
export type SessionPolicy<permission = Permission> = {
  permissions: readonly permission[];
  /** The session's last second. */
  expirySec: number;
  /** Periods count from here. */
  periodsStartSec: number;
  /** 12 bytes that tell apart sessions with the same permissions. */
  salt: Hex;
  /** A paymaster that every operation must use. */
  paymaster?: Address | undefined;
  /** The key that a signed grant is for. A session that is enabled on chain needs none. */
  key?: Address | undefined;
};

export type SessionLeaf = Rule & { permission: ParsedPermission; encoded: Hex; proof: readonly Hash[] };

export type SessionLimit = Limit & { rule: PermissionType; asset: Address };

export type CompiledSession = SessionPolicy<ParsedPermission> & {
  id: Hash;
  /** Of the root and the terms. With the key it gives the id. */
  policyHash: Hash;
  key: Address;
  root: Hash;
  terms: Hex;
  leaves: readonly SessionLeaf[];
  limits: readonly SessionLimit[];
  account: Address | undefined;
};

/** Turns permissions into the validator's leaves, terms and id. It reads no chain, and suits any ERC-7579 account. */
export function compilePermissions(policy: SessionPolicy & { account?: Address | undefined }): CompiledSession {
  const { account, expirySec, periodsStartSec, salt, paymaster, key = zeroAddress } = policy;
  assertWholeNumber("expirySec", expirySec, 48);
  // The EntryPoint would read zero as "never".
  if (expirySec === 0) throw new InvalidArgumentError("expirySec", "is 0, which has passed.");
  if (expirySec >= 1e11)
    throw new InvalidArgumentError("expirySec", `is ${expirySec}. Give seconds, not milliseconds.`);
  assertWholeNumber("periodsStartSec", periodsStartSec, 48);
  assertBytes("salt", salt, 12);
  if (paymaster !== undefined) assertAddress("paymaster", paymaster);
  assertAddress("key", key);
  const permissions = parsePermissions(policy.permissions, account);

  const unproved = permissions.flatMap((permission, index) =>
    toRules(permission, permissions).map((rule) => {
      const encoded = encodePacked(["uint48", "uint48", "address", "bytes"], [0, expirySec, rule.module, rule.data]);
      if (size(encoded) > 0xffff) throw new InvalidArgumentError(`permissions[${index}]`, "is too long for a leaf.");
      return { ...rule, permission, encoded };
    }),
  );
  const { root, proofs } = buildMerkleTree(unproved.map(({ encoded }) => hashSessionLeaf(salt, encoded)));
  const leaves = unproved.map((leaf, index) => ({ ...leaf, proof: proofs[index] ?? [] }));

  const limits = permissions.flatMap(toSessionLimits);
  const packed = (asset: Address) => limits.filter((limit) => limit.asset === asset).map(packLimit)[0] ?? 0n;
  const terms = encodePacked(
    ["bytes12", "address", "uint256", "uint256", "uint48"],
    [salt, paymaster ?? zeroAddress, packed(nativeAsset), packed(gasAsset), periodsStartSec],
  );
  const policyHash = keccak256(concat([root, terms]));
  const id = keccak256(concat([policyHash, pad(key)]));
  const compiled = { id, policyHash, root, terms, leaves, limits };
  return { ...compiled, permissions, account, key, expirySec, periodsStartSec, salt, paymaster };
}

function toSessionLimits({ type: rule, data }: ParsedPermission): SessionLimit[] {
  if (rule === "gas-limit") return [{ rule, asset: gasAsset, ...toLimit(data.limit, data.period) }];
  if (rule === "native-token-transfer") return [{ rule, asset: nativeAsset, ...toLimit(data.allowance, data.period) }];
  if (rule === "erc20-token-transfer") return [{ rule, asset: data.address, ...toLimit(data.allowance, data.period) }];
  return [];
}
