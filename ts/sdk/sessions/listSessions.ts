import { type Address, type Client, type Hash, isAddressEqual, zeroAddress } from "viem";
import { getChainId, getContractEvents, readContract } from "viem/actions";
import { assertAddress } from "../errors/assertions.js";
import { getSessionState, type SessionState, sessionValidator } from "./getSessionState.js";
import type { Session } from "./session.js";

export type ListSessionsParameters = {
  /** The account. */
  address: Address;
  /** The sessions that you hold. Those of other accounts and chains are left out. */
  sessions?: readonly Session[] | undefined;
  /** Where the search for events starts. Defaults to the first block. */
  fromBlock?: bigint | undefined;
};

export type ListedSession =
  | (SessionState & { id: Hash; session: Session })
  // The chain holds only a hash of the terms, so an `enabled` session may have expired or be spent.
  | { id: Hash; session?: undefined; key: Address; status: "enabled" | "revoked"; allowances?: undefined };

/** Lists the sessions that you hold, and then the others that were used since the account last revoked all. */
export async function listSessions(
  client: Client,
  { address, sessions = [], fromBlock = 0n }: ListSessionsParameters,
): Promise<ListedSession[]> {
  assertAddress("address", address);
  const [chainId, epoch, events] = await Promise.all([
    client.chain?.id ?? getChainId(client),
    readContract(client, { ...sessionValidator, functionName: "epochOf", args: [address] }),
    getContractEvents(client, {
      ...sessionValidator,
      eventName: "SessionEnabled",
      args: { account: address },
      fromBlock,
      strict: true,
    }),
  ]);
  const held = sessions.filter((session) => session.chainId === chainId && isAddressEqual(session.account, address));
  const others = events
    .map(({ args }) => args)
    .filter((enabled) => enabled.epoch === epoch && !held.some(({ id }) => id === enabled.sessionId));

  return Promise.all([
    ...held.map(async (session) => ({ id: session.id, session, ...(await getSessionState(client, session)) })),
    ...others.map(async ({ sessionId: id, key: grantedKey }): Promise<ListedSession> => {
      const stored = await readContract(client, {
        ...sessionValidator,
        functionName: "getSession",
        args: [address, id],
      });
      const key = stored.key === zeroAddress ? grantedKey : stored.key;
      return { id, key, status: stored.revoked ? "revoked" : "enabled" };
    }),
  ]);
}
