// `wallet_prepareCalls` beside viem preparing the same sponsored operation itself, then the server's memory under load.
import { randomBytes } from "node:crypto";
import { readFileSync } from "node:fs";
import { cpus } from "node:os";
import { createClient, http, numberToHex } from "viem";
import { createBundlerClient, createPaymasterClient } from "viem/account-abstraction";
import { generatePrivateKey, privateKeyToAccount } from "viem/accounts";
import { startPostgres } from "../../scripts/lib/postgres.mjs";
import { setUpPaymasters } from "../../test/server/paymasters.js";
import { startStack } from "../../test/support/stack.js";
import { createMortiseWalletClient, toMortiseAccount } from "../../ts/sdk/index.js";
import { median } from "./median.js";
import { createProcesses } from "./processes.js";

const targetRatio = 1.25;
const targetMegabytes = 300;
const warmUps = 30;
const samples = 200;
const users = 16;
const sendsPerUser = 10;

const adminKey = randomBytes(32).toString("hex");
const randomKey = () => privateKeyToAccount(generatePrivateKey());
const calls = [{ to: randomKey().address }];

async function create(url: string, body: object) {
  const headers = { authorization: `Bearer ${adminKey}`, "content-type": "application/json" };
  const response = await fetch(url, { method: "POST", headers, body: JSON.stringify(body) });
  if (!response.ok) throw new Error(`${url} answered: ${await response.text()}`);
  return response.json();
}

async function time(prepare: () => Promise<{ paymaster?: string | undefined }>): Promise<number> {
  const start = performance.now();
  if (!(await prepare()).paymaster) throw new Error("An operation was not sponsored.");
  return performance.now() - start;
}

/** The most that the process has ever had resident, as Linux counts it. */
function readPeakMegabytes(pid: number | undefined): number {
  return (Number(/VmHWM:\s*(\d+) kB/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))?.[1]) * 1024) / 1e6;
}

const stack = await startStack();
const processes = createProcesses();
let postgres: Awaited<ReturnType<typeof startPostgres>> | undefined;
try {
  postgres = await startPostgres();
  const { chain, publicClient, rpcUrl, bundlerUrl } = stack;
  const { url, pid } = await processes.serve({
    ...(await setUpPaymasters(stack)),
    DATABASE_URL: postgres.url,
    MORTISE_ADMIN_KEY: adminKey,
    [`MORTISE_NODE_URL_${chain.id}`]: rpcUrl,
    [`MORTISE_BUNDLER_URL_${chain.id}`]: bundlerUrl,
  });
  const { secret: apiKey } = await create(`${url}/admin/keys`, { name: "Benchmark" });
  const { id: policyId } = await create(`${url}/admin/policies`, { name: "Benchmark", chain: String(chain.id) });

  async function sendAs(signer: ReturnType<typeof randomKey>, count: number) {
    const client = createMortiseWalletClient({ url, apiKey, chain, signer, policyId });
    const { address: account } = await client.requestAccount();
    for (let n = 0; n < count; n++) {
      const { id } = await client.sendCalls({ account, calls });
      const { status } = await client.waitForCallsStatus({ id, pollingInterval: 200 });
      if (status !== "success") throw new Error(`Calls ${id} failed.`);
    }
  }

  const owner = randomKey();
  await sendAs(owner, 1);
  const account = await toMortiseAccount({ client: publicClient, owner });
  const transport = http(`${url}/v2/${apiKey}`);
  const api = createClient({ transport });
  // The same node, bundler, paymaster and policy. Only the party that puts the operation together differs.
  const bundler = createBundlerClient({
    client: publicClient,
    transport: http(bundlerUrl),
    paymaster: createPaymasterClient({ transport }),
    paymasterContext: { policyId },
  });
  const capabilities = { paymasterService: { policyId } };
  type Prepare = { Method: "wallet_prepareCalls"; Parameters: [object]; ReturnType: { data: { paymaster?: string } } };

  const pairs: { viem: number; mortise: number }[] = [];
  for (let n = 0; n < warmUps + samples; n++) {
    // New calls each time, so that neither side gets away with an approval or a preparation that is already stored.
    const newCalls = () => [{ to: randomKey().address }];
    const [theirs, ours] = [newCalls(), newCalls()];
    const request = { from: account.address, chainId: numberToHex(chain.id), calls: ours, capabilities };
    pairs.push({
      viem: await time(() => bundler.prepareUserOperation({ account, calls: theirs })),
      mortise: await time(
        async () => (await api.request<Prepare>({ method: "wallet_prepareCalls", params: [request] })).data,
      ),
    });
  }
  const middle = (name: "viem" | "mortise") => median(pairs.slice(warmUps).map((pair) => pair[name]));
  const ratio = middle("mortise") / middle("viem");
  console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0]?.model}, medians of ${samples} preparations`);
  console.log(`viem ${middle("viem").toFixed(1)} ms, wallet_prepareCalls ${middle("mortise").toFixed(1)} ms`);
  console.log(`Ratio: ${ratio.toFixed(2)} (target: at most ${targetRatio})`);

  await Promise.all(Array.from({ length: users }, () => sendAs(randomKey(), sendsPerUser)));
  const megabytes = readPeakMegabytes(pid);
  console.log(`Then ${users} users at once sent ${sendsPerUser} sponsored operations each`);
  console.log(`Peak memory on PostgreSQL: ${megabytes.toFixed(0)} MB (target: under ${targetMegabytes})`);
  if (ratio > targetRatio || !(megabytes < targetMegabytes)) process.exitCode = 1;
} finally {
  await processes.stop();
  await postgres?.stop();
  await stack.stop();
}
