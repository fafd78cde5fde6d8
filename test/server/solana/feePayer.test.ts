import { inspect } from "node:util";
import {
  address,
  createSolanaRpc,
  getBase58Decoder,
  getCompiledTransactionMessageDecoder,
  lamports,
} from "@solana/kit";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { createFeePayerClient, type FeePayerReply } from "../../../ts/sdk/index.js";
import { parseSettings, type Variables } from "../../../ts/server/index.js";
import { programs } from "../../../ts/server/solana/programs.js";
import { startBackend } from "../backend.js";
import { usage } from "../policyEngine.js";
import { startUpstream } from "../servers.js";
import {
  advanceNonce,
  call,
  createAccount,
  createTokenAccount,
  key,
  memo,
  priority,
  randomAddress,
  reads,
  signs,
  transfer,
  transferTokens,
  u32,
  u64,
  writes,
} from "./instructions.js";
import { decode, encode, startWorld } from "./world.js";

const sol = 10n ** 9n;
let world: Awaited<ReturnType<typeof startWorld>>;
beforeAll(async () => {
  world = await startWorld();
});
afterAll(() => world.stop());

const messageOf = (reply: FeePayerReply) =>
  getCompiledTransactionMessageDecoder().decode(decode(reply.serializedTransaction).messageBytes);
const byRule = (rule: string) => ({ code: "POLICY_REFUSED", message: expect.stringContaining(`rule ${rule}:`) });

async function expectExact(reply: FeePayerReply) {
  expect(await world.land(reply)).toEqual({
    err: null,
    loss: reply.estimatedFeeLamports + reply.estimatedRentLamports,
  });
}

async function startReplica(variables: Variables) {
  const { solana, server } = world;
  const replica = await startBackend({
    connection: server.connection,
    variables: { ...solana.variables, ...variables },
  });
  onTestFinished(() => replica.stop());
  return replica;
}

/** A replica whose node alters its answers to some methods. */
async function startBehind(alterations: Record<string, (result: never) => unknown>) {
  const { url } = await startUpstream(async (response, { body }) => {
    const answer = await (await fetch(world.solana.url, { method: "POST", body })).json();
    const alter = alterations[JSON.parse(body).method];
    response.end(JSON.stringify(alter ? { ...answer, result: alter(answer.result as never) } : answer));
  });
  return startReplica({ MORTISE_SOLANA_RPC_URL_LOCAL: url });
}

describe("sponsorship", () => {
  test.each(["legacy", 0] as const)(
    "pays the fee of a %s transaction, and the user only the amount",
    async (version) => {
      const [policy, user] = [await world.createPolicy(), await world.createUser(sol)];
      const reply = await policy.ask(world.build([transfer(user, randomAddress(), sol)], { version, payerKey: user }));
      expect(reply).toEqual({
        serializedTransaction: expect.any(String),
        estimatedFeeLamports: 10_000,
        estimatedRentLamports: 0,
        usesDurableNonce: false,
        lastValidBlockHeight: world.node.height + 150,
      });
      expect(messageOf(reply)).toMatchObject({ version });
      await expectExact(reply);
      expect(world.balanceOf(user)).toBe(0n);
    },
  );

  test("serves an app that uses a standard RPC client", async () => {
    const [policy, user, rpc] = [
      await world.createPolicy(),
      await world.createUser(),
      createSolanaRpc(world.solana.url),
    ];
    expect(await createFeePayerClient(world.server).getFeePayer()).toEqual({
      address: world.payer,
      chains: ["solana:local"],
    });
    await rpc.requestAirdrop(user, lamports(sol)).send();
    const { blockhash } = (await rpc.getLatestBlockhash().send()).value;
    const pasted = ` ${encode(world.build([memo(user)], { blockhash })).replace(/.{64}/g, "$&\r\n")}\n`;
    const signed = await world.sign(decode((await policy.ask(pasted)).serializedTransaction));
    const signature = await rpc.sendTransaction(encode(signed), { encoding: "base64" }).send();
    expect((await rpc.getSignatureStatuses([signature]).send()).value).toMatchObject([{ err: null }]);
    expect((await rpc.getBalance(user).send()).value).toBe(sol);
  });

  test("funds top-level accounts through a lookup table, and drops the placeholder", async () => {
    const [policy, created, placeholder, owner] = [
      await world.createPolicy(),
      await world.createUser(),
      randomAddress(),
      randomAddress(),
    ];
    const [mint, mint2022] = [world.createMint(), world.createMint(programs.token2022)];
    const instructions = [
      createAccount(placeholder, created, world.rent(10), 10n),
      await createTokenAccount(placeholder, { owner, mint }, []),
      await createTokenAccount(placeholder, { owner, mint }),
      await createTokenAccount(placeholder, { owner, mint: mint2022, tokenProgram: programs.token2022 }, [0]),
    ];
    const tables = world.createTable([owner, mint, mint2022]);
    const reply = await policy.ask(world.build(instructions, { payerKey: placeholder, tables }));
    expect(reply.estimatedRentLamports).toBe(Number(world.rent(10) + world.rent(165) + world.rent(170)));
    expect(messageOf(reply)).toMatchObject({ addressTableLookups: [{ readonlyIndexes: { length: 3 } }] });
    expect(messageOf(reply).staticAccounts).not.toContain(placeholder);
    await expectExact(reply);
  });

  test("says what is wrong with a transaction, and reserves nothing", async () => {
    const [policy, user] = [await world.createPolicy(), await world.createUser()];
    const good = encode(world.build([memo(user)]));
    const nowhere = randomAddress();
    const cases = [
      ["not base64!", "must be base64"],
      [good.slice(0, 100), "not a well-formed"],
      [Buffer.concat([Buffer.from(good, "base64"), Buffer.of(0)]).toString("base64"), "no part of its message"],
      [world.build([transfer(user, nowhere, 1n)], { tables: { [randomAddress()]: [nowhere] } }), "no lookup table"],
      [world.build([memo(user)], { blockhash: randomAddress() }), "not a recent one"],
      [world.build([transfer(user, nowhere, sol)]), 'fail with {"InstructionError":[0,{"Custom":1}]}'],
      [world.build([memo(user, "x".repeat(1000))], { payerKey: user }), "Solana allows 1232"],
    ] as const;
    for (const [transaction, reason] of cases) await expect(policy.ask(transaction)).rejects.toThrow(reason);
    await expect(policy.ask(good, { policyId: crypto.randomUUID() })).rejects.toMatchObject(byRule("policyId"));
    expect(await policy.total()).toEqual(usage(0, 0));
  });

  test("shows a webhook the transaction, and not the payer's signature", async () => {
    const webhook = await startUpstream((response) => response.end('{"approved":false}'));
    const [policy, user] = [await world.createPolicy({ webhook: { url: webhook.url } }), await world.createUser()];
    await expect(policy.ask(world.build([memo(user)]), { webhookData: "login" })).rejects.toMatchObject(
      byRule("webhook"),
    );
    const asked = JSON.parse(webhook.received[0]?.body ?? "");
    expect(asked).toMatchObject({ sender: user, targets: [programs.memo], maxCost: "10000", webhookData: "login" });
    expect(asked.reference).toMatch(/^[0-9a-f]{64}$/);
    expect(decode(asked.subject.serializedTransaction).signatures).toEqual({ [world.payer]: null, [user]: null });
  });

  test("refuses a blocked signer in any position", async () => {
    const [first, blocked] = [await world.createUser(), await world.createUser()];
    const policy = await world.createPolicy({ blockedSenders: [blocked] });
    const transaction = world.build([memo(first), memo(blocked)], { payerKey: first });
    await expect(policy.ask(transaction)).rejects.toMatchObject(byRule("blockedSenders"));
  });

  test("holds the user to the rules on senders, and not another signer that comes first", async () => {
    const [other, user] = [await world.createUser(), await world.createUser()];
    const listed = await world.createPolicy({ allowedSenders: [user] });
    await listed.ask(world.build([memo(other), memo(user)], { payerKey: other }));
    expect((await listed.spending()).senders).toMatchObject([{ sender: user }]);

    const capped = await world.createPolicy({ maxCountPerSender: 1 });
    await capped.ask(world.build([memo(user)]));
    const creates = world.build([createAccount(user, other, world.rent(0), 0n), memo(user)], { payerKey: other });
    await expect(capped.ask(creates)).rejects.toMatchObject(byRule("maxCountPerSender"));
  });

  test("says that the payer is short of SOL, whether for the fee, the rent or its own rent exemption", async () => {
    const [policy, user, created] = [await world.createPolicy(), await world.createUser(), await world.createUser()];
    const creates = createAccount(user, created, world.rent(165), 165n);
    const createsForTokens = await createTokenAccount(user, { owner: user, mint: world.createMint() });
    const balance = world.balanceOf(world.payer);
    onTestFinished(() => world.setBalance(world.payer, balance));
    for (const [left, instruction] of [
      [1n, memo(user)],
      [world.rent(0) + 1n, memo(user)],
      [world.rent(0) + 20_000n, creates],
      [world.rent(0) + 20_000n, createsForTokens],
      [world.rent(165) + 20_000n, creates],
    ] as const) {
      world.setBalance(world.payer, left);
      await expect(policy.ask(world.build([instruction]))).rejects.toMatchObject({ code: "FEE_PAYER_UNDERFUNDED" });
    }
    world.setBalance(world.payer, balance);
    const leavesDust = world.build([transfer(await world.createUser(sol), randomAddress(), 1n)]);
    await expect(policy.ask(leavesDust)).rejects.toThrow('fail with {"InsufficientFundsForRent":{"account_index":2}}');
  });

  test("shows nothing of a failing node's URL, and reserves nothing", async () => {
    const secret = "k3y0fTheNodeProvider";
    const [policy, user] = [await world.createPolicy(), await world.createUser()];
    const node = await startUpstream((response, { url, headers }) =>
      response.end(JSON.stringify({ error: { code: -32602, message: `Bad call to http://${headers.host}${url}` } })),
    );
    const replica = await startReplica({ MORTISE_SOLANA_RPC_URL_LOCAL: `${node.url}/v2/${secret}` });
    const ask = () => policy.ask(world.build([memo(user)]), {}, replica).catch((error) => inspect(error));
    const rejected = await ask();
    node.stop();
    const down = await ask();
    expect(rejected).toContain("the node rejects it: Bad call to");
    expect(down).toContain("solana:local is unavailable");
    for (const hidden of [secret, node.host]) expect(`${rejected} ${down}`).not.toContain(hidden);
    expect(await policy.total()).toEqual(usage(0, 0));
  });
});

describe("SOL-1", () => {
  test("signs only for listed programs, or without a list for the standard ones", async () => {
    const [policy, user, custom] = [
      await world.createPolicy(),
      await world.createUser(),
      world.copyProgram(programs.memo),
    ];
    const transaction = world.build([...priority(100_000, 0n), call(custom, [signs(user)], Buffer.from("hi"))]);
    await expect(policy.ask(transaction)).rejects.toMatchObject(byRule("allowedTargets"));
    await policy.change({ allowedTargets: [custom] });
    await expectExact(await policy.ask(transaction));
    // The last two call no listed program, and would only burn a fee.
    for (const instructions of [[memo(user)], priority(100_000, 7_000_000n), []]) {
      await expect(policy.ask(world.build(instructions))).rejects.toMatchObject(byRule("allowedTargets"));
    }
  });

  test("is never a source of funds or an authority, even when named through a lookup table", async () => {
    const { payer } = world;
    const [policy, user, mint] = [await world.createPolicy(), await world.createUser(sol), world.createMint()];
    const [held, wanted] = [await world.giveTokens(payer, mint, 5n), await world.giveTokens(user, mint, 0n)];
    const nonce = await world.createNonce(payer);
    const hidden = call(programs.system, [writes(payer), writes(user)], u32(2), u64(sol));
    const transactions = [
      world.build([transfer(payer, user, sol)], { payerKey: payer }),
      world.build([hidden], { tables: world.createTable([payer]) }),
      world.build([call(programs.system, [signs(payer)], u32(1), key(programs.token))]),
      world.build([createAccount(user, payer, world.rent(0), 0n)]),
      world.build([transferTokens(held, wanted, payer, 5n)]),
      world.build([advanceNonce(nonce, payer)], { blockhash: world.nonceIn(nonce) }),
      world.build(
        [await createTokenAccount(user, { owner: user, mint, tokenProgram: randomAddress() })].map((it) => ({
          ...it,
          accounts: [signs(payer), ...(it.accounts ?? []).slice(1)],
        })),
      ),
      world.build([memo(payer)]),
    ];
    for (const each of transactions)
      await expect(policy.ask(each)).rejects.toMatchObject({ code: "FEE_PAYER_MISUSED" });
    expect(await policy.total()).toEqual(usage(0, 0));
    expect(await world.land(await policy.ask(world.build([transfer(user, payer, 4000n)])))).toEqual({
      err: null,
      loss: 6000,
    });
  });

  test("funds no more than rent, and no rent under feesOnly", async () => {
    const [policy, user, created] = [await world.createPolicy(), await world.createUser(sol), await world.createUser()];
    const create = (funder: string, extra = 0n) =>
      world.build([createAccount(funder, created, world.rent(0) + extra, 0n)]);
    await expect(policy.ask(create(user, 1n))).rejects.toMatchObject({ code: "RENT_ABOVE_MINIMUM" });
    await policy.change({ feesOnly: true });
    await expect(policy.ask(create(world.payer))).rejects.toMatchObject(byRule("feesOnly"));
    expect(await world.land(await policy.ask(create(user)))).toEqual({ err: null, loss: 15_000 });
  });
});

describe("SOL-2", () => {
  test("caps signature fees, the priority fee and rent together, in lamports and in dollars", async () => {
    const [user, created] = [await world.createUser(), await world.createUser()];
    const instructions = [
      ...priority(100_000, 7_000_000n),
      memo(user),
      createAccount(user, created, world.rent(0), 0n),
    ];
    const transaction = world.build(instructions);
    const cost = 15_000n + 700_000n + world.rent(0);
    const inDollars = (amount: bigint) => (Number(amount) / 1e7).toFixed(7);

    const policy = await world.createPolicy({ maxPerOperation: String(cost - 1n) });
    await expect(policy.ask(transaction)).rejects.toMatchObject(byRule("maxPerOperation"));
    await policy.change({ maxPerOperation: String(cost), maxSpendPerTxnUsd: inDollars(cost - 1n) });
    await expect(policy.ask(transaction)).rejects.toMatchObject(byRule("maxSpendPerTxnUsd"));
    await policy.change({ maxSpendPerTxnUsd: inDollars(cost) });
    const reply = await policy.ask(transaction);
    expect(reply.estimatedFeeLamports).toBe(715_000);
    expect(await world.land(reply)).toEqual({ err: null, loss: Number(cost) });
  });

  test("reserves the rent of a token account that could be closed before the transaction lands", async () => {
    const [policy, owner, mint] = [await world.createPolicy(), await world.createUser(sol), world.createMint()];
    const account = await world.giveTokens(owner, mint, 0n);
    const reply = await policy.ask(world.build([await createTokenAccount(owner, { owner, mint })]));
    expect(reply.estimatedRentLamports).toBe(0);
    await world.run(owner, [call(programs.token, [writes(account), writes(owner), signs(owner)], Buffer.of(9))]);
    const { loss } = await world.land(reply);
    expect(loss).toBe(10_000 + Number(world.rent(165)));
    expect(await policy.total()).toEqual(usage(loss, 1));
  });

  test("measures token reimbursement net over the whole transaction", async () => {
    const [user, mint] = [await world.createUser(), world.createMint()];
    const [from, to] = [await world.giveTokens(user, mint, 5000n), await world.giveTokens(world.payer, mint, 9n, user)];
    const policy = await world.createPolicy({
      tokens: [{ address: mint, rate: String(10n ** 17n) }],
      tokensOnly: true,
    });
    const pay = (amount: bigint) => transferTokens(from, to, user, amount);
    for (const instructions of [[memo(user)], [pay(999n)], [pay(1000n), transferTokens(to, from, user, 1n)]]) {
      await expect(policy.ask(world.build(instructions))).rejects.toThrow(`must gain 1000 of ${mint}`);
    }
    await expectExact(await policy.ask(world.build([pay(400n), pay(600n)])));
  });

  test("takes the price from a market, and signs nothing without one", async () => {
    const quote = { price: "1000", time: Date.now() };
    const feed = await startUpstream((response) => response.end(JSON.stringify(quote)));
    const unpriced = await startReplica({ MORTISE_SOLANA_USD_PRICE: "" });
    const priced = await startReplica({
      MORTISE_SOLANA_USD_PRICE: "",
      MORTISE_SOLANA_USD_MARKET: "SOL_USD",
      MORTISE_MARKET_SOL_USD: `url=${feed.url} price=price time=time cacheMs=0`,
    });
    const policy = await world.createPolicy({ maxSpendPerTxnUsd: "0.01" });
    const transaction = world.build([memo(await world.createUser())]);
    await expect(policy.ask(transaction, {}, unpriced)).rejects.toThrow("MORTISE_SOLANA_USD_MARKET");
    await policy.ask(transaction, {}, priced);
    quote.price = "1000.01";
    await expect(policy.ask(transaction, {}, priced)).rejects.toMatchObject(byRule("maxSpendPerTxnUsd"));
    Object.assign(quote, { price: "1", time: Date.now() - 3600_000 });
    await expect(policy.ask(transaction, {}, priced)).rejects.toMatchObject({ code: "SOURCE_STALE" });
  });
});

describe("SOL-3", () => {
  test("signs a wallet's very bytes, with its signature and its guard instruction intact", async () => {
    // The stand-in takes any data that is text.
    world.copyProgram(programs.memo, programs.lighthouse);
    const [policy, user, created] = [await world.createPolicy(), await world.createUser(sol), await world.createUser()];
    const guarded = (tag: number) => {
      const guard = call(programs.lighthouse, [reads(world.payer)], Buffer.of(tag));
      return world.sign(
        world.build([createAccount(user, created, world.rent(0), 0n), guard], { payerKey: world.payer }),
      );
    };
    await expect(policy.ask(await guarded(0))).rejects.toMatchObject({ code: "FEE_PAYER_MISUSED" });

    const signed = await guarded(5);
    const reply = await policy.ask(signed);
    const returned = decode(reply.serializedTransaction);
    expect([...returned.messageBytes]).toEqual([...signed.messageBytes]);
    expect([...(returned.signatures[user] ?? [])]).toEqual([...(signed.signatures[user] ?? [0])]);
    await expectExact(reply);
  });

  test("refuses to void a signature", async () => {
    const [policy, user] = [await world.createPolicy(), await world.createUser()];
    await expect(policy.ask(await world.sign(world.build([memo(user)])))).rejects.toMatchObject({
      code: "ALREADY_SIGNED",
    });
  });
});

describe("prefundRent", () => {
  const prefundRent = true;

  /** A program of the app's own, which creates an account at the wallet's expense. */
  async function prepare() {
    const [program, user] = [world.copyProgram(programs.associatedToken), await world.createUser()];
    const policy = await world.createPolicy({ allowedTargets: [program, programs.system], maxSpendPerTxnUsd: "1" });
    const create = await createTokenAccount(user, { owner: randomAddress(), mint: world.createMint(), program });
    return { policy, user, create };
  }

  test("gives an empty wallet exactly the rent that a program takes, only under a cap in dollars", async () => {
    const { policy, user, create } = await prepare();
    const transaction = world.build([create], { payerKey: user });
    await expect(policy.ask(transaction)).rejects.toMatchObject({ code: "SIMULATION_FAILED" });
    for (const maxSpendPerTxnUsd of [null, "0.01"]) {
      await policy.change({ maxSpendPerTxnUsd });
      await expect(policy.ask(transaction, { prefundRent })).rejects.toMatchObject(byRule("maxSpendPerTxnUsd"));
    }
    await policy.change({ maxSpendPerTxnUsd: "1" });
    const reply = await policy.ask(transaction, { prefundRent });
    const rent = Number(world.rent(165));
    expect(reply).toMatchObject({
      prefundLamports: rent,
      estimatedRentLamports: rent,
      simulationSlot: world.node.height,
    });
    await expectExact(reply);
    expect(world.balanceOf(user)).toBe(0n);
  });

  test("keeps a durable nonce first", async () => {
    const { policy, user, create } = await prepare();
    const nonce = await world.createNonce(user);
    const options = { payerKey: user, blockhash: world.nonceIn(nonce), version: "legacy" as const };
    const reply = await policy.ask(world.build([advanceNonce(nonce, user), create], options), { prefundRent });
    expect(reply).toMatchObject({ usesDurableNonce: true, prefundLamports: Number(world.rent(165)) });
    world.node.advance(1000);
    await expectExact(reply);
  });

  test("gives nothing to a placeholder, or for anything but rent", async () => {
    const [policy, user] = [await world.createPolicy({ maxSpendPerTxnUsd: "1000" }), await world.createUser()];
    const placeheld = await policy.ask(world.build([memo(user)]), { prefundRent });
    expect(Object.keys(placeheld).filter((name) => /prefund|simulation/.test(name))).toEqual([]);
    const idle = await policy.ask(world.build([memo(user)], { payerKey: user }), { prefundRent });
    expect(idle).toMatchObject({ prefundLamports: 0, simulationSlot: world.node.height });
    const spends = world.build([transfer(user, randomAddress(), sol)], { payerKey: user });
    await expect(policy.ask(spends, { prefundRent })).rejects.toMatchObject({ code: "SIMULATION_FAILED" });
  });

  test("reads inner instructions that a node leaves unparsed", async () => {
    const { policy, user, create } = await prepare();
    const transaction = world.build([create], { payerKey: user });
    const expected = await policy.ask(transaction, { prefundRent });
    const programIdIndex = messageOf(expected).staticAccounts.indexOf(address(programs.system));
    const data = getBase58Decoder().decode(createAccount(user, user, world.rent(165), 165n).data ?? Buffer.of());
    const innerInstructions = [{ index: 1, instructions: [{ programIdIndex, accounts: [1, 2], data }] }];
    const replica = await startBehind({
      simulateTransaction: (result: { value: object }) => ({
        ...result,
        value: { ...result.value, innerInstructions },
      }),
    });
    expect(await policy.ask(transaction, { prefundRent }, replica)).toEqual(expected);
  });
});

describe("settlement", () => {
  test("charges what landed, failed or not, and releases the rest once its blockhash has lapsed", async () => {
    const [policy, user, created] = [await world.createPolicy(), await world.createUser(sol), await world.createUser()];
    const spend = transfer(user, randomAddress(), sol);
    const wins = await policy.ask(world.build([spend]));
    const loses = await policy.ask(world.build([createAccount(user, created, world.rent(0), 0n), spend]));
    const unsent = await policy.ask(world.build([memo(user)]));
    await world.land(wins);
    expect(await world.land(loses)).toEqual({ err: expect.any(Object), loss: 15_000 });
    world.node.advance(140);
    await Promise.all([world.settle(), world.settle()]);
    expect(await policy.total()).toEqual(usage(10_000, 1, 25_000, 2));

    world.node.advance(200);
    await expect(world.land(unsent)).rejects.toThrow("BlockhashNotFound");
    await world.settle();
    expect(await policy.total()).toEqual(usage(0, 0, 25_000, 2));
    const metrics = await (await fetch(`${world.server.url}/metrics`)).text();
    expect(metrics).toContain(`fee_payer_balance{chain="solana:local"} ${Number(world.balanceOf(world.payer)) / 1e9}`);
  });

  test("holds the dearest transaction of a durable nonce until the nonce advances", async () => {
    const [policy, user] = [await world.createPolicy(), await world.createUser(sol)];
    const nonce = await world.createNonce(user);
    // The runtime ignores the trailing byte, so the server must too.
    const durable = (price: bigint) =>
      world.build([advanceNonce(nonce, user, Buffer.of(0)), ...priority(10_000, price)], {
        blockhash: world.nonceIn(nonce),
      });
    const cheap = await policy.ask(durable(0n));
    await policy.ask(durable(1_000_000n));
    expect(cheap.usesDurableNonce).toBe(true);
    expect(cheap).not.toHaveProperty("lastValidBlockHeight");
    world.node.advance(100_000);
    await world.settle();
    expect(await policy.total()).toEqual(usage(20_000, 1));
    await expectExact(cheap);
    await policy.ask(durable(0n));
    await world.settle();
    expect(await policy.total()).toEqual(usage(10_000, 1, 10_000, 1));

    await world.run(user, [advanceNonce(nonce, user)]);
    await world.settle();
    expect(await policy.total()).toEqual(usage(0, 0, 10_000, 1));
    await policy.change({ endsAt: "2100-01-01T00:00:00Z" });
    await expect(policy.ask(durable(0n))).rejects.toMatchObject(byRule("endsAt"));
  });

  test("releases nothing on the word of a node that lags", async () => {
    const [policy, user] = [await world.createPolicy(), await world.createUser()];
    await world.land(await policy.ask(world.build([memo(user)])));
    world.node.advance(1000);
    const replica = await startBehind({
      getSignatureStatuses: ({ value }: { value: unknown[] }) => ({
        context: { slot: 0 },
        value: value.map(() => null),
      }),
    });
    await replica.backend.jobs.run("settle-solana-local");
    expect(await policy.total()).toEqual(usage(10_000, 1));
    await world.settle();
    expect(await policy.total()).toEqual(usage(0, 0, 10_000, 1));
  });

  test("holds a reservation while the transaction is not final, or the node cannot show what it cost", async () => {
    const [policy, user] = [await world.createPolicy(), await world.createUser()];
    await world.land(await policy.ask(world.build([memo(user)])));
    world.node.advance(1000);
    const unfinished = await startBehind({
      getSignatureStatuses: (result: { value: unknown[] }) => ({
        ...result,
        value: result.value.map((status) => status && { ...status, confirmationStatus: "confirmed" }),
      }),
    });
    for (const replica of [unfinished, await startBehind({ getTransaction: () => null })]) {
      await replica.backend.jobs.run("settle-solana-local");
      expect(await policy.total()).toEqual(usage(10_000, 1));
    }
    await world.settle();
    expect(await policy.total()).toEqual(usage(0, 0, 10_000, 1));
  });

  test("keeps one budget over two replicas, and counts a repeated request once", async () => {
    const [policy, user] = [await world.createPolicy({ maxTotal: "30000" }), await world.createUser()];
    const servers = [world.server, await startReplica({})];
    const first = world.build([memo(user)]);
    const [one, again] = await Promise.all(servers.map((server) => policy.ask(first, {}, server)));
    expect(again).toEqual(one);
    const asks = [0, 1, 2, 3, 4, 5].map((n) => policy.ask(world.build([memo(user, `${n}`)]), {}, servers[n % 2]));
    expect((await Promise.allSettled(asks)).filter(({ status }) => status === "fulfilled")).toHaveLength(2);
    expect(await policy.total()).toEqual(usage(30_000, 3));
  });
});

describe("settings", () => {
  test("reads a key in either form, and names a bad variable", () => {
    const { variables } = world.solana;
    const bytes = Buffer.from(JSON.parse(variables.MORTISE_SOLANA_FEE_PAYER_KEY ?? ""));
    const base58 = getBase58Decoder().decode(bytes);
    expect(parseSettings({ ...variables, MORTISE_SOLANA_FEE_PAYER_KEY: base58 }).solana?.key).toEqual(bytes);
    for (const [name, value] of [
      ["MORTISE_SOLANA_FEE_PAYER_KEY", world.payer],
      ["MORTISE_SOLANA_FEE_PAYER_KEY", JSON.stringify([...bytes].reverse())],
      ["MORTISE_SOLANA_FEE_PAYER_KEY", "~/id.json"],
      ["MORTISE_SOLANA_USD_PRICE", "0"],
      ["MORTISE_SOLANA_USD_MARKET", "SOL_USD"],
      ["MORTISE_SOLANA_RPC_URL_LOCAL", ""],
    ] as const) {
      expect(() => parseSettings({ ...variables, [name]: value })).toThrow(name.replace("_LOCAL", ""));
    }
  });

  test("names the variables that turn it on", async () => {
    const off = await startReplica({ MORTISE_SOLANA_FEE_PAYER_KEY: "", MORTISE_SOLANA_RPC_URL_LOCAL: "" });
    await expect((await world.createPolicy()).ask("AA==", {}, off)).rejects.toThrow("MORTISE_SOLANA_FEE_PAYER_KEY");
  });
});
