import { eq } from "drizzle-orm";
import { slice } from "viem";
import { z } from "zod";
import type { Session } from "../../../sdk/index.js";
import { bytes, bytes32 } from "../../api/fields.js";
import { RpcError, rpcCodes } from "../../api/RpcError.js";
import type { Database } from "../../database/Database.js";
import type { WalletAccount } from "../accounts/resolveAccount.js";
import { walletSessions } from "./tables.js";

const context = bytes.refine(
  (text) => /^0x00.{194}$/.test(text),
  "must be 0x00, the session's id and a 65-byte signature",
);

export const permissions = z.union([
  z.object({ context }),
  z.object({ sessionId: bytes32, signature: bytes.refine((text) => text.length === 132, "must be 65 bytes") }),
]);

export type Permissions = z.output<typeof permissions>;

/** The stored terms, with the signature that the caller says the owner gave them. */
export async function findSession(db: Database, account: WalletAccount, permissions: Permissions): Promise<Session> {
  const { sessionId, signature } =
    "context" in permissions
      ? { sessionId: slice(permissions.context, 1, 33), signature: slice(permissions.context, 33) }
      : permissions;
  const [row] = await db.select().from(walletSessions).where(eq(walletSessions.id, sessionId));
  const { address, chain, contracts } = account;
  if (row?.terms.account === address && row.terms.chainId === chain.id) {
    return { ...row.terms, entryPointVersion: contracts.entryPoint.version, signature };
  }
  const message = `${address} has no session ${sessionId} on chain ${chain.id}.`;
  throw new RpcError(rpcCodes.refused, message, { code: "UNKNOWN_SESSION" });
}
