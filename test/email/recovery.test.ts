import { type Hex, keccak256, stringToHex } from "viem";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { addresses } from "../../ts/bindings/addresses.js";
import * as sdk from "../../ts/sdk/index.js";
import { randomAddress } from "../support/accounts.js";
import { createMailProvider } from "../support/mail.js";
import { createPasskey } from "../support/passkeys.js";
import { startChain, type TestChain } from "../support/stack.js";
import { createMortiseAccount, createSafe, transact } from "./accounts.js";
import { createKnownSetup } from "./knownSetup.js";

const day = 86_400;
const to = "recovery@wallet.example";
const provider = createMailProvider("mail.example");
const { resolveKey } = provider;
const key = { domain: provider.domain, keyHash: sdk.parseDkimRecord(provider.record).keyHash };
const [ann, bob, cy] = ["ann@mail.example", "Bob@Mail.Example", "cy@mail.example"];

let chain: TestChain;
let client: TestChain["publicClient"];
beforeAll(async () => {
  chain = await startChain();
  client = chain.publicClient;
});
afterAll(() => chain?.stop());

const send = async (call: sdk.EmailRecoveryCall | Promise<sdk.EmailRecoveryCall>) => transact(chain, await call);

async function waitUntil(time: number | undefined) {
  await chain.testClient.setNextBlockTimestamp({ timestamp: BigInt(time ?? 0) });
  await chain.testClient.mine({ blocks: 1 });
}

/** What a mail program sends when a guardian opens the link. */
function follow({ mailto }: sdk.EmailDraft, from: string) {
  return provider.send({ from, subject: decodeURIComponent(mailto.split("?subject=")[1] ?? "") });
}

async function expectRefusal(result: Promise<unknown>, code: string, cause: string) {
  await expect(result).rejects.toMatchObject({ code, shortMessage: expect.stringContaining(cause) });
}

/** Ann weighs 2 and Bob 1, and a recovery needs both. */
async function enrol(
  module: sdk.EmailModule = "universal",
  changes: Partial<sdk.GetEnableEmailRecoveryCallsParameters> = {},
) {
  const account = await (module === "safe" ? createSafe : createMortiseAccount)(chain);
  const target = { account: account.address, module };
  const invitations = sdk.createEmailInvitations({ guardians: [{ email: ann, weight: 2 }, bob], mode: changes.mode });
  const settings = {
    ...target,
    invitations,
    threshold: 3,
    trustedKeys: [key],
    acknowledgePublicAddresses: true,
    ...changes,
  };
  await account.run(...(await sdk.getEnableEmailRecoveryCalls(client, settings)));

  const toCall = async (eml: Promise<Buffer>, recoveryData?: Hex) =>
    sdk.getGuardianEmailCall(client, { ...target, eml: await eml, resolveKey, recoveryData });
  const accept = ({ email, code }: sdk.EmailInvitation) =>
    send(toCall(follow(sdk.getEmailAcceptanceDraft({ ...target, code, to }), email)));
  return {
    account,
    target,
    settings,
    invitations: invitations as [sdk.EmailInvitation, sdk.EmailInvitation],
    toCall,
    accept,
    async acceptAll() {
      for (const invitation of invitations) await accept(invitation);
    },
    vote: (request: sdk.EmailRecoveryRequest, from: string) =>
      send(toCall(follow(sdk.getEmailVoteDraft({ ...request, to }), from), request.recoveryData)),
  };
}

describe.each(["universal", "accountHiding", "safe"] as const)("the %s module", (module) => {
  test("REC-4: recovers an account from .eml files, and says when it is too early", async () => {
    const { account, target, acceptAll, vote } = await enrol(module);
    const newOwner = randomAddress();
    const change = {
      ...target,
      newOwner,
      oldOwner: module === "safe" ? chain.walletClient.account.address : undefined,
    };
    await expectRefusal(sdk.prepareEmailRecovery(client, change), "RECOVERY_BELOW_THRESHOLD", "weight 0 have accepted");
    await acceptAll();

    const request = await sdk.prepareEmailRecovery(client, change);
    expect(request.command.includes(account.address)).toBe(module !== "accountHiding");
    const complete = () => sdk.getCompleteEmailRecoveryCall(client, request);
    await vote(request, ann);
    await expectRefusal(complete(), "RECOVERY_BELOW_THRESHOLD", "weight 2 and needs 3");
    await vote(request, bob);

    const readyAt = Number((await client.getBlock()).timestamp) + 3 * day;
    expect(await sdk.listEmailRequests(client, target)).toEqual([
      {
        recoveryHash: request.recoveryHash,
        recoveryData: request.recoveryData,
        status: "waiting",
        weight: 3,
        readyAt,
        expiresAt: readyAt + 7 * day,
      },
    ]);
    await expect(complete()).rejects.toMatchObject({
      code: "RECOVERY_TOO_EARLY",
      possibleAt: readyAt,
      shortMessage: expect.stringContaining(new Date(readyAt * 1000).toISOString().slice(0, 19)),
    });
    await waitUntil(readyAt);
    await send(complete());
    expect(await account.getOwners()).toEqual([newOwner]);
  });

  test("is set up afresh while it is enabled, and can be removed", async () => {
    const { account, target, settings, acceptAll } = await enrol(module);
    await acceptAll();
    await account.run(...(await sdk.getEnableEmailRecoveryCalls(client, { ...settings, threshold: 1, delay: day })));
    expect(await sdk.getEmailRecovery(client, target)).toMatchObject({ threshold: 1, acceptedWeight: 0, delay: day });

    await account.run(...(await sdk.getDisableEmailRecoveryCalls(client, target)));
    expect(await sdk.getEmailRecovery(client, target)).toBeUndefined();
    await expectRefusal(sdk.getDisableEmailRecoveryCalls(client, target), "RECOVERY_NOT_SET_UP", module);
  });
});

test.each([
  ["a set of owners", { owners: [randomAddress(), randomAddress()], threshold: 2 }, addresses.ownableValidator],
  ["a passkey", createPasskey(), addresses.passkeyValidator],
])("an account is recovered to %s", async (_, newOwner, validator) => {
  const { account, target, acceptAll, vote } = await enrol("universal", { threshold: 2, delay: 0 });
  await acceptAll();
  const request = await sdk.prepareEmailRecovery(client, { ...target, newOwner });
  await vote(request, ann);
  await send(sdk.getCompleteEmailRecoveryCall(client, request));
  expect(await sdk.getRemainingAccess(client, account)).toMatchObject({ owners: [], validators: [validator] });
});

test("REC-5, REC-6: the owner cancels a request, and anyone clears an expired one", async () => {
  const { account, target, acceptAll, vote } = await enrol();
  await acceptAll();
  const prepare = () => sdk.prepareEmailRecovery(client, { ...target, newOwner: randomAddress() });
  const cancelled = await prepare();
  await vote(cancelled, ann);
  await account.run(sdk.toCancelEmailRecoveryCall());
  expect(await sdk.listEmailRequests(client, target)).toEqual([]);
  await expectRefusal(vote(cancelled, bob), "RECOVERY_INVALID_APPROVAL", "cancelled");
  await expectRefusal(sdk.getCompleteEmailRecoveryCall(client, cancelled), "RECOVERY_NOT_PENDING", "no request");

  const request = await prepare();
  await vote(request, ann);
  const { expiresAt } = await sdk.getEmailRequestState(client, request);
  await expect(sdk.getClearEmailRequestCall(client, request)).rejects.toMatchObject({
    code: "RECOVERY_TOO_EARLY",
    possibleAt: expiresAt,
  });
  await waitUntil(expiresAt);
  await expectRefusal(vote(request, bob), "RECOVERY_REQUEST_LAPSED", "expired");
  await send(sdk.getClearEmailRequestCall(client, request));
  expect((await sdk.getEmailRequestState(client, request)).status).toBe("cleared");
});

test("an email that approves nothing is refused, with the cause, before any gas is spent", async () => {
  const { target, invitations, toCall, accept, vote } = await enrol();
  const [annsInvitation, bobsInvitation] = invitations;
  const { subject } = sdk.getEmailAcceptanceDraft({ ...target, code: annsInvitation.code, to });
  const fromAnn = (text: string) => toCall(provider.send({ from: ann, subject: text }));
  await expectRefusal(fromAnn(`Re: ${subject}`), "EMAIL_NOT_A_COMMAND", '"Re: Accept');
  await expectRefusal(fromAnn(subject.replace(/ Code.*/, "")), "EMAIL_NOT_A_COMMAND", "invitation code");
  await expectRefusal(fromAnn(subject.replace(target.account, randomAddress())), "EMAIL_NOT_A_COMMAND", target.account);
  await expectRefusal(accept({ ...bobsInvitation, email: ann }), "RECOVERY_INVALID_APPROVAL", "no invitation");

  const acceptance = provider.send({ from: ann, subject });
  expect((await toCall(acceptance)).command).toBe("acceptance");
  await send(toCall(acceptance));
  await expectRefusal(toCall(acceptance), "RECOVERY_INVALID_APPROVAL", "submitted before");
  await accept(bobsInvitation);

  const request = await sdk.prepareEmailRecovery(client, { ...target, newOwner: randomAddress() });
  await expectRefusal(fromAnn(request.command), "INVALID_ARGUMENT", "`recoveryData`");
  await expectRefusal(vote(request, cy), "RECOVERY_INVALID_APPROVAL", "has not accepted");
  await vote(request, ann);
  await expectRefusal(vote(request, ann), "RECOVERY_INVALID_APPROVAL", "already voted");
});

test("guardians and settings change", async () => {
  const { account, target, invitations, acceptAll, accept } = await enrol();
  await acceptAll();
  const add = (email: string, acknowledgePublicAddresses = true) => {
    const [invitation] = sdk.createEmailInvitations({ guardians: [{ email, weight: 4 }] }) as [sdk.EmailInvitation];
    return {
      invitation,
      call: sdk.getAddEmailGuardianCall(client, { ...target, invitation, acknowledgePublicAddresses }),
    };
  };
  await expectRefusal(add(cy, false).call, "ADDRESS_WOULD_BE_PUBLIC", sdk.publicAddressNotice);
  await expectRefusal(add(ann.toUpperCase()).call, "INVALID_ARGUMENT", "a guardian already");

  const { invitation, call } = add(cy);
  const curator = randomAddress();
  await account.run(
    await call,
    sdk.toRemoveEmailGuardianCall(invitations[0]),
    sdk.toSetEmailThresholdCall({ threshold: 5 }),
    await sdk.getUpdateEmailRecoveryCall(client, { ...target, delay: day, curator }),
  );
  await accept(invitation);
  expect(await sdk.getEmailRecovery(client, target)).toMatchObject({
    mode: "dkim",
    delay: day,
    expiry: 10 * day,
    curator,
    threshold: 5,
    acceptedWeight: 5,
    guardians: [
      { commitment: invitation.commitment, weight: 4, sender: keccak256(stringToHex(cy)) },
      { commitment: invitations[1].commitment, weight: 1 },
    ],
  });
  await account.run(await sdk.getUpdateEmailRecoveryCall(client, { ...target, curator: null }));
  expect(await sdk.getEmailRecovery(client, target)).toMatchObject({ curator: undefined, delay: day });
});

test("EML-3: a curator's key waits, the account overrides it, and a revocation acts at once", async () => {
  const curator = chain.walletClient.account.address;
  const { account, target, invitations, accept } = await enrol("universal", { curator, trustedKeys: [] });
  const [first, second] = invitations;
  await expectRefusal(accept(first), "DKIM_KEY_NOT_TRUSTED", key.keyHash);

  await send(sdk.toProposeDkimKeyCall({ ...key, domain: "Mail.Example" }));
  const { status, activeAt } = await sdk.getDkimKeyListing(client, { ...key, curator });
  expect(status).toBe("pending");
  await expect(accept(first)).rejects.toMatchObject({ code: "RECOVERY_TOO_EARLY", possibleAt: activeAt });
  await waitUntil(activeAt);
  await accept(first);

  const trust = () => sdk.getDkimKeyTrust(client, { ...target, ...key });
  await account.run(sdk.toOverrideDkimKeyCall({ ...key, override: "blocked" }));
  expect(await trust()).toEqual({ status: "active", activeAt, override: "blocked", isTrusted: false });
  await account.run(sdk.toOverrideDkimKeyCall({ ...key, override: "none" }));
  expect((await trust()).isTrusted).toBe(true);
  await send(sdk.toRevokeDkimKeyCall(key));
  expect((await trust()).status).toBe("revoked");
  await expectRefusal(accept(second), "DKIM_KEY_NOT_TRUSTED", key.domain);
});

test("EML-7: ZK mode recovers an account from proofs, and refuses to submit the email itself", async () => {
  const setup = await createKnownSetup(chain);
  await send({ to: addresses.zkEmailVerifier, data: sdk.encodeRegisterZkCircuit(setup.key) });
  const zkKey = { domain: key.domain, keyHash: sdk.getZkKeyHash(sdk.parseDkimRecord(provider.record)) };
  const { account, target, invitations, accept } = await enrol("universal", {
    mode: "zk",
    circuit: sdk.getZkCircuitId(setup.key),
    trustedKeys: [zkKey],
    acknowledgePublicAddresses: undefined,
    delay: 0,
  });
  await expectRefusal(accept(invitations[0]), "ADDRESS_WOULD_BE_PUBLIC", "ZK mode");

  async function proveAll(command: string, recoveryData?: Hex) {
    for (const { commitment } of invitations) {
      const zkEvidence = await setup.prove({ ...zkKey, command, commitment, hasCode: !recoveryData });
      await send(sdk.getGuardianEmailCall(client, { ...target, zkEvidence, recoveryData }));
    }
  }
  await proveAll(`Accept guardian request for ${account.address}`);
  const newOwner = randomAddress();
  const request = await sdk.prepareEmailRecovery(client, { ...target, newOwner });
  await proveAll(request.command, request.recoveryData);
  await send(sdk.getCompleteEmailRecoveryCall(client, request));
  expect(await account.getOwners()).toEqual([newOwner]);
});

describe("enrolment", () => {
  const invitations = sdk.createEmailInvitations({ guardians: [ann, bob] });
  const settings = {
    account: randomAddress(),
    invitations,
    threshold: 2,
    curator: randomAddress(),
    acknowledgePublicAddresses: true,
  };
  const enable = (changes: object) => sdk.getEnableEmailRecoveryCalls(client, { ...settings, ...changes });

  test.each([undefined, false, "yes"])(
    "EML-7: in DKIM mode says why it needs more than %j",
    (acknowledgePublicAddresses) =>
      expectRefusal(enable({ acknowledgePublicAddresses }), "ADDRESS_WOULD_BE_PUBLIC", "puts their email address"),
  );

  test.each([
    [{ threshold: 3 }, "from 1 to 2"],
    [{ threshold: 0 }, "from 1 to 2"],
    [{ expiry: 4 * day }, "`expiry` must be at least 432000"],
    [{ curator: undefined }, "no guardian's mail would count"],
    [{ mode: "zk" }, "`circuit`"],
    [{ mode: "zk", circuit: key.keyHash }, "in zk mode"],
    [{ module: "Safe" }, "`module` must be one of"],
    [{ module: "safe" }, "no deployed Safe"],
    [{ account: addresses.dkimRegistry }, "no ERC-7579 account"],
    [{ invitations: [{ ...invitations[0], email: cy }] }, "commitment"],
    [{ invitations: [...invitations, ...sdk.createEmailInvitations({ guardians: [ann] })] }, "same mailbox"],
    [{ trustedKeys: [{ ...key, domain: ann }] }, "`domain`"],
  ])("refuses bad settings (%#)", (changes, cause) => expectRefusal(enable(changes), "INVALID_ARGUMENT", cause));

  test.each([
    [[ann, " ANN@mail.example "], "same mailbox"],
    [[ann, "ann+2@mail.example"], "same mailbox"],
    [["a.nn@gmail.com", "ann@googlemail.com"], "same mailbox"],
    [[`Ann <${ann}>`], "bare ASCII address"],
    [[{ email: ann, weight: 0 }], "at least 1"],
    [[], "1 to 32"],
  ])("refuses the guardians %j", (guardians, cause) => {
    expect(() => sdk.createEmailInvitations({ guardians })).toThrow(cause);
  });

  test("gives each invitation a code of its own, so that a commitment does not show the address", () => {
    const [again] = sdk.createEmailInvitations({ guardians: [ann] });
    expect(new Set([...invitations, again].map((invitation) => invitation?.code)).size).toBe(3);
    expect(again?.commitment).not.toBe(invitations[0]?.commitment);
  });
});

test("a mailto: link escapes its address and its spaces", () => {
  const account = "0x18ABd76E471dB6a75A307bf4dD53ceA89A975B1A";
  expect(
    sdk.getEmailAcceptanceDraft({ account, code: `0x${"1f".repeat(32)}`, to: "a+b?c@wallet.example" }).mailto,
  ).toBe(
    `mailto:a%2Bb%3Fc@wallet.example?subject=Accept%20guardian%20request%20for%20${account}%20Code%20${"1f".repeat(32)}`,
  );
});
