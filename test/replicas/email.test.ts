import pg from "pg";
import { describe, expect, onTestFinished, test } from "vitest";
import * as sdk from "../../ts/sdk/index.js";
import { createMortiseAccount } from "../email/accounts.js";
import { postgresUrl } from "../server/databases.js";
import { startPostOffice, subjectOfLink } from "../server/emailRecovery/postOffice.js";
import { setUpRelayer, startNodeRelay } from "../server/relayer.js";
import { randomAddress } from "../support/accounts.js";
import { startChain } from "../support/stack.js";
import { type Replica, startCluster } from "./replicas.js";

const token = "the-token-of-the-inbound-webhook-under-test";
const patience = { timeout: 60_000 };

describe.skipIf(!postgresUrl)("the email relayer on two replicas", () => {
  test("RLY-1: kill -9 while a vote is sent loses no mail, repeats no transaction and leaves no gap", async () => {
    const [chain, post] = await Promise.all([startChain(), startPostOffice()]);
    onTestFinished(chain.stop);
    onTestFinished(post.close);
    const payer = await setUpRelayer(chain);
    const variables = { ...post.variables, MORTISE_INBOX_TOKEN: token, MORTISE_RELAYER_KEY: payer.privateKey };
    const cluster = await startCluster({ stack: chain, variables, count: 0 });
    onTestFinished(cluster.stop);

    let isDoomed = false;
    let death: Promise<unknown> | undefined;
    const node = await startNodeRelay(chain.rpcUrl, async ({ method }, forward) => {
      if (!isDoomed || method !== "eth_sendRawTransaction") return forward();
      death = first.kill();
      return "";
    });
    const first: Replica = await cluster.start({ MORTISE_NODE_URL_31337: node.url });

    const guardians = ["ann@mail.example", "bob@mail.example"] as const;
    const invitations = sdk.createEmailInvitations({ guardians });
    const account = await createMortiseAccount(chain);
    const target = { account: account.address };
    const trustedKeys = [{ domain: "mail.example", keyHash: sdk.parseDkimRecord(post.provider.record).keyHash }];
    const settings = { ...target, invitations, threshold: 2, delay: 0, trustedKeys, acknowledgePublicAddresses: true };
    await account.run(...(await sdk.getEnableEmailRecoveryCalls(chain.publicClient, settings)));

    const expectMails = (count: number) => expect.poll(() => post.delivered.length, patience).toBe(count);
    async function followLink(from: string, ...replicas: Replica[]) {
      const raw = await post.provider.send({ from, subject: subjectOfLink(post.mailOf(from).at(-1)) });
      for (const { url } of replicas) {
        const request = { method: "POST", headers: { authorization: `Bearer ${token}` }, body: new Uint8Array(raw) };
        expect((await fetch(`${url}/mail/inbound`, request)).status).toBe(200);
      }
    }
    await sdk.createEmailRelayerClient(first).inviteGuardians({ ...target, invitations });
    await expectMails(2);
    for (const guardian of guardians) await followLink(guardian, first);
    await expectMails(4);
    const newOwner = randomAddress();
    await sdk.createEmailRelayerClient(first).requestRecovery({ ...target, newOwner });
    await expectMails(6);

    isDoomed = true;
    await followLink(guardians[0], first);
    await expect.poll(() => death !== undefined, patience).toBe(true);
    await death;
    expect(await payer.nonce()).toBe(2);
    // Spares the wait for the dead replica's lease on the message.
    const database = new pg.Client(cluster.databaseUrl);
    await database.connect();
    await database.query("update email_messages set due_at = now()").finally(() => database.end());

    await followLink(guardians[1], ...(await Promise.all([cluster.start(), cluster.start()])));
    await expect.poll(account.getOwners, patience).toEqual([newOwner]);
    await expectMails(8);
    for (const guardian of guardians) expect(post.mailOf(guardian).at(-1)?.subject).toBe("Your vote was counted");
    expect(await chain.publicClient.getTransactionCount({ address: payer.address, blockTag: "pending" })).toBe(5);
  }, 180_000);
});
