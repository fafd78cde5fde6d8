import { randomBytes } from "node:crypto";
import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { z } from "zod";
import type { Server } from "../../server/index.js";
import type { PolicyInput } from "../../server/policies/policy.js";
import { CliError } from "../CliError.js";
import { writePrivately } from "./writeAtomically.js";

const newKey = () => randomBytes(32).toString("hex");

const schema = z.object({
  adminKey: z.string().regex(/^[!-~]{32,}$/),
  /** Protects the keys of those who sign in by email. A folder from before login has none yet. */
  masterKey: z
    .string()
    .regex(/^[\da-f]{64}$/)
    .default(newKey),
  /** The database has only its hash. Absent, like the policies, until the server has first been open. */
  apiKey: z.string().optional(),
  policyId: z.string().optional(),
  solanaPolicyId: z.string().optional(),
});

export type SavedCredentials = z.infer<typeof schema>;

export type Credentials = SavedCredentials & { apiKey: string; policyId: string };

const name = "mortise dev";

/**
 * What an earlier run saved, or else a new admin key and master key alone. They are saved at once: a start that is cut
 * short may already have sealed a secret, and the database would not open again without its key.
 */
export async function openCredentials(file: string): Promise<SavedCredentials> {
  const credentials = await readCredentials(file);
  await writePrivately(file, credentials);
  return credentials;
}

async function readCredentials(file: string): Promise<SavedCredentials> {
  if (!existsSync(file)) return { adminKey: newKey(), masterKey: newKey() };
  try {
    return schema.parse(JSON.parse(new TextDecoder().decode(await readFile(file))));
  } catch {
    throw new CliError(
      `${file} is damaged, and was left as it is. Delete it to get new keys and a new policy. ` +
        "If anyone has signed in by email, their keys need its masterKey: mend the file, or delete the whole folder.",
    );
  }
}

/** Keeps the saved API key and policies while the database knows them, and makes new ones otherwise. */
export async function completeCredentials(
  { backend: { keys }, services: { policies } }: Server,
  { adminKey, masterKey, apiKey, policyId, solanaPolicyId }: SavedCredentials,
  chains: { evm: number; solana: string | undefined },
): Promise<Credentials> {
  async function keepOrCreate(id: string | undefined, policy: Omit<PolicyInput, "name">): Promise<string> {
    return ((id && (await policies.get(id))) || (await policies.create({ name, ...policy }))).id;
  }
  return {
    adminKey,
    masterKey,
    apiKey: apiKey && (await keys.find(apiKey)) ? apiKey : (await keys.create(name)).secret,
    policyId: await keepOrCreate(policyId, { chain: String(chains.evm) }),
    // Rent is prefunded only under a cap in dollars.
    solanaPolicyId: chains.solana
      ? await keepOrCreate(solanaPolicyId, { chain: chains.solana, rules: { maxSpendPerTxnUsd: "100" } })
      : solanaPolicyId,
  };
}
