// The contracts and the SDK read mail with no code in common. Here both read the same input, and must agree.
import { bytesToHex, decodeAbiParameters, keccak256, parseAbiParameters, stringToHex, zeroHash } from "viem";
import { afterAll, beforeAll, expect, test } from "vitest";
import { dkimVerifierAbi, emailRecoveryCommandHandlerAbi, emailRecoveryModuleAbi } from "../../ts/bindings/abis.js";
import { addresses } from "../../ts/bindings/addresses.js";
import { findRevertData } from "../../ts/sdk/errors/causes.js";
import { decodeRevertReason } from "../../ts/sdk/errors/decodeRevertReason.js";
import { type EmailModule, encodeDkimEvidence, parseEmailCommand } from "../../ts/sdk/recovery/email/index.js";
import { EmailError, readGuardianEmail, readSignedEmail } from "../../ts/sdk/recovery/mail/index.js";
import { octetsToBytes } from "../../ts/sdk/recovery/mail/octets.js";
import { assertNotResponse } from "../../ts/sdk/recovery/mail/responses.js";
import { parseSignedHeader } from "../../ts/sdk/recovery/mail/signedHeader.js";
import { splitSubject } from "../../ts/sdk/recovery/mail/subject.js";
import { startChain, type TestChain } from "../support/stack.js";
import { generateHeader } from "./generateHeader.js";
import { createRandom, type Random } from "./random.js";
import { noRealMail, realMail } from "./realMail.js";

const seed = process.env.FUZZ_SEED ?? "mortise";
const runs = Number(process.env.FUZZ_RUNS ?? 800);

const verifier = { address: addresses.dkimVerifier, abi: dkimVerifierAbi } as const;
const toHex = (octets: string) => bytesToHex(octetsToBytes(octets));

let chain: TestChain;
beforeAll(async () => {
  chain = await startChain();
});
afterAll(() => chain?.stop());

type Reading = { value: unknown } | { refusal: string };

function inSdk(read: () => unknown): Reading {
  try {
    return { value: read() };
  } catch (error) {
    if (error instanceof EmailError) return { refusal: error.shortMessage };
    throw error;
  }
}

/** Only a custom error is a refusal. A panic or an empty revert fails the test. */
async function onChain(read: Promise<unknown>): Promise<Reading> {
  try {
    return { value: await read };
  } catch (error) {
    const reason = decodeRevertReason(findRevertData(error) ?? "0x");
    if (reason?.name && reason.name !== "Panic") return { refusal: reason.message };
    throw error;
  }
}

async function expectAgreement(inputs: string[], read: (input: string) => Promise<[sdk: Reading, contract: Reading]>) {
  const results = [];
  for (let at = 0; at < inputs.length; at += 25) {
    const batch = inputs.slice(at, at + 25).map(async (input) => {
      const [sdk, contract] = await read(input);
      return { input, sdk, contract };
    });
    results.push(...(await Promise.all(batch)));
  }
  const outcome = (reading: Reading) => ("value" in reading ? JSON.stringify(reading.value) : "refused");
  const disagreements = results.filter(({ sdk, contract }) => outcome(sdk) !== outcome(contract));
  expect(disagreements).toEqual([]);

  const accepted = results.filter(({ contract }) => "value" in contract).length / inputs.length;
  expect(accepted).toBeGreaterThan(0.2);
  expect(accepted).toBeLessThan(0.8);
}

function generate(name: string, count: number, make: (random: Random) => string): string[] {
  const random = createRandom(`${seed} ${name}`);
  return Array.from({ length: count }, () => make(random));
}

test("EML-1, EML-2: both find the same domain, sender and subject in a header, or both refuse it", () =>
  expectAgreement(generate("headers", runs, generateHeader), async (header) => [
    inSdk(() => {
      const { domain, sender, subject } = parseSignedHeader(header);
      return [domain, sender, toHex(subject)];
    }),
    await onChain(chain.publicClient.readContract({ ...verifier, functionName: "parseHeader", args: [toHex(header)] })),
  ]));

test("EML-6: both find the same command and code in a header, or both refuse it", () =>
  expectAgreement(generate("commands", runs, generateHeader), async (header) => [
    inSdk(() => {
      const { fields, domain, sender, subject } = parseSignedHeader(header);
      assertNotResponse(fields.filter(({ name }) => name !== "return-path"));
      const { command, code = zeroHash } = splitSubject(subject);
      return [domain, sender, command, code];
    }),
    await onChain(
      chain.publicClient.readContract({ ...verifier, functionName: "parseCommand", args: [toHex(header)] }),
    ),
  ]));

function generateCommand({ chance, hex, mutate, pick }: Random, module: EmailModule, type: string): string {
  const word = (digits: number) =>
    chance(95) ? `0x${hex(digits)}` : pick([hex(digits), `0X${hex(digits)}`, `0x${hex(digits + 1)}`]);
  const account = word(module === "accountHiding" ? 64 : 40);
  const owners = (module === "safe") === chance(95) ? ` from old owner ${word(40)} to new owner ${word(40)}` : "";
  const command =
    (type === "vote") === chance(95)
      ? `Recover account ${account}${owners} using recovery hash ${word(64)}`
      : `Accept guardian request for ${account}`;
  if (chance(50)) return command;
  return chance(75)
    ? mutate(command)
    : pick([`Re: ${command}`, `${command} no`, `${command} `, `${command}\n`, command.toLowerCase()]);
}

/** The blanks of a command, as the module splits it and its handler reads them. */
async function readCommand(module: EmailModule, type: "acceptance" | "vote", command: string): Promise<string[]> {
  const [address, handlerAddress] = (
    {
      universal: [addresses.emailRecovery, addresses.emailCommandHandler],
      accountHiding: [addresses.accountHidingEmailRecovery, addresses.accountHidingCommandHandler],
      safe: [addresses.safeEmailRecovery, addresses.safeCommandHandler],
    } as const
  )[module];
  const { readContract } = chain.publicClient;
  const handler = { address: handlerAddress, abi: emailRecoveryCommandHandlerAbi } as const;
  const kind = type === "vote" ? "Recovery" : "Acceptance";
  const [template, params] = await readContract({
    address,
    abi: emailRecoveryModuleAbi,
    functionName: `parse${kind}Command`,
    args: [command],
  });

  const functionName = `extractRecoveredAccountFrom${kind}Command` as const;
  const account = await readContract({ ...handler, functionName, args: [params, template] }).then(
    (named) => (module === "accountHiding" ? keccak256(named) : named),
    (error) => {
      // No hash is stored here, so the handler's error is where it shows the one that it read.
      const reason = decodeRevertReason(findRevertData(error) ?? "0x");
      if (reason?.name === "AccountHashNotStored") return String(reason.args?.[0]);
      throw error;
    },
  );
  const owners = params.slice(1, -1).map((param) => decodeAbiParameters(parseAbiParameters("address"), param)[0]);
  const hash =
    type === "vote"
      ? [await readContract({ ...handler, functionName: "parseRecoveryDataHash", args: [template, params] })]
      : [];
  return [type, account, ...owners, ...hash].map((blank) => blank.toLowerCase());
}

test.each(
  (["universal", "accountHiding", "safe"] as const).flatMap((module) =>
    (["acceptance", "vote"] as const).map((type) => ({ module, type })),
  ),
)("EML-6: both fill the same blanks of the $module module's $type, or both refuse it", ({ module, type }) =>
  expectAgreement(
    generate(module + type, runs / 10, (random) => generateCommand(random, module, type)),
    async (text) => {
      const command = parseEmailCommand(text, module);
      return [
        command?.type === type ? { value: Object.values(command) } : { refusal: "no such command" },
        await onChain(readCommand(module, type, text)),
      ];
    },
  ),
);

test("real Gmail and iCloud mail passes the signature check on chain", async ({ skip }) => {
  skip(realMail.length === 0, noRealMail);
  expect(realMail).toHaveLength(4);
  for (const { eml, domain, subject, key } of realMail) {
    const email = await readSignedEmail({ eml, key: key.dnsTxt });
    const args = [email.header, email.signature, email.key.modulus] as const;
    const result = await chain.publicClient.readContract({ ...verifier, functionName: "checkSignature", args });
    expect(result).toEqual([domain, email.sender, stringToHex(subject)]);
  }
});

test("EML-6: of the real mail, the acceptances are commands and the reply approves nothing", async ({ skip }) => {
  skip(realMail.length === 0, noRealMail);
  const outcomes: Record<string, unknown> = {};
  for (const { file, eml, key } of realMail) {
    const args = [zeroHash, encodeDkimEvidence(await readSignedEmail({ eml, key: key.dnsTxt }))] as const;
    const verified = chain.publicClient.readContract({ ...verifier, functionName: "verifyEmail", args });
    const read = readGuardianEmail({ eml, key: key.dnsTxt });
    outcomes[file] = await Promise.all([
      onChain(verified.then(({ command }) => parseEmailCommand(command)?.type)),
      read.then(
        ({ command }) => parseEmailCommand(command)?.type,
        ({ code }) => code,
      ),
    ]);
  }
  expect(outcomes).toEqual({
    "gmail-accept.eml": [{ value: "acceptance" }, "acceptance"],
    "gmail-accept-display-name.eml": [{ value: "acceptance" }, "acceptance"],
    "gmail-reply.eml": [{ refusal: expect.stringMatching(/in-reply-to|references/i) }, "EMAIL_IS_RESPONSE"],
    "icloud.eml": [{ value: undefined }, undefined],
  });
});
