import { setTimeout as sleep } from "node:timers/promises";
import { QueryClient } from "@tanstack/react-query";
import { configure, renderHook } from "@testing-library/react";
import { type ReactNode, StrictMode } from "react";
import { createClient, http } from "viem";
import { generatePrivateKey, privateKeyToAddress } from "viem/accounts";
import { onTestFinished, vi } from "vitest";
import * as mortise from "../../ts/react/index.js";
import { rate } from "../paymasters/operator.js";
import { chainVariables, toCaller } from "../server/backend.js";
import { deployGasToken } from "../server/gasToken.js";
import { Browser, newEmail, startLogin } from "../server/login/world.js";
import { locatePaymaster, setUpPaymasters } from "../server/paymasters.js";
import { fund } from "../support/accounts.js";
import { startStack } from "../support/stack.js";

export type World = Awaited<ReturnType<typeof startWorld>>;

/** What the tabs of one browser share. */
export type Device = { fetch: typeof fetch; storage: mortise.MortiseStorage; items: Map<string, string> };

const timeout = 40_000;
configure({ asyncUtilTimeout: timeout });

/** Waits until `check` stops throwing. */
export const until = <result,>(check: () => result) => vi.waitFor(check, { timeout, interval: 20 });

/** The server gets every request, but its answers to `method` are lost. Gives the function that ends this. */
export function loseAnswers(method: string): () => void {
  const realFetch = fetch;
  const spy = vi.spyOn(globalThis, "fetch").mockImplementation(async (url, init) => {
    const response = await realFetch(url, init);
    if (String(init?.body).includes(method)) throw new Error("The connection was cut.");
    return response;
  });
  onTestFinished(() => spy.mockRestore());
  return () => spy.mockRestore();
}

/** Alto's own loop runs once more after it is told to stop, so tests that need calls to stay pending use this one. */
async function driveBundling(bundlerUrl: string) {
  const bundler = createClient({ transport: http(bundlerUrl, { retryCount: 0 }) });
  await bundler.request({ method: "debug_bundler_setBundlingMode", params: ["manual"] } as never);
  let isOn = false;
  let loop = Promise.resolve();

  async function run() {
    while (isOn) {
      // It refuses when it has nothing to bundle.
      await bundler.request({ method: "debug_bundler_sendBundleNow", params: [] } as never).catch(() => {});
      await sleep(100);
    }
  }
  function resume() {
    if (isOn) return;
    isOn = true;
    loop = run();
  }
  function pause() {
    isOn = false;
    return loop;
  }
  resume();
  return { pause, resume };
}

/** A chain, a bundler and the server, with login, a policy that sponsors and one that takes a token. */
export async function startWorld() {
  const stack = await startStack();
  const bundling = await driveBundling(stack.bundlerUrl);
  const variables = { ...(await setUpPaymasters(stack)), MORTISE_RELAYER_KEY: generatePrivateKey() };
  await fund(stack, privateKeyToAddress(variables.MORTISE_RELAYER_KEY));
  const tokenPaymaster = (await locatePaymaster(stack, variables, "token")).paymaster;
  const dollar = await deployGasToken(stack, tokenPaymaster);
  const server = await startLogin({ variables: { ...chainVariables(stack), ...variables } });
  const { url } = server;
  const { secret: apiKey } = await server.backend.keys.create("tests");
  const createPolicy = async (rules = {}): Promise<string> =>
    (await toCaller(url, apiKey).admin("POST", "/policies", { name: "Tests", chain: "31337", rules })).json.id;
  const policyId = await createPolicy();
  const tokenPolicyId = await createPolicy({ tokens: [{ address: dollar.token, rate: String(rate) }] });
  const settings = { url, apiKey, chain: stack.chain, policyId, tokenPaymaster, pollingInterval: 250 };

  function newDevice(): Device {
    const items = new Map<string, string>();
    // A browser would spare the tab that wrote, which here hears of a change that it knows already.
    const announce = () => setTimeout(() => window.dispatchEvent(new window.Event("storage")));
    const storage = {
      getItem: (key: string) => items.get(key) ?? null,
      setItem: (key: string, text: string) => void (items.set(key, text) && announce()),
      removeItem: (key: string) => void (items.delete(key) && announce()),
    };
    return { fetch: new Browser(url).fetch, storage, items };
  }

  /** A page that has just loaded, under StrictMode. `tab.now` is what its hooks last gave. */
  function open<hooks>(useHooks: () => hooks, device = newDevice()) {
    const config = mortise.createConfig({ ...settings, fetch: device.fetch, storage: device.storage });
    const queryClient = new QueryClient();
    const wrapper = ({ children }: { children: ReactNode }) => (
      <StrictMode>
        <mortise.MortiseProvider config={config} queryClient={queryClient}>
          {children}
        </mortise.MortiseProvider>
      </StrictMode>
    );
    const { result, unmount } = renderHook(useHooks, { wrapper });
    onTestFinished(unmount);
    return {
      config,
      queryClient,
      device,
      wrapper,
      close: unmount,
      get now() {
        return result.current;
      },
    };
  }

  async function signIn({ config }: { config: mortise.MortiseConfig }, email = newEmail()) {
    await config.signer.sendEmail({ email });
    await config.signer.authenticate({ type: "otp", otpCode: await server.readCode(email) });
    return { email, account: config.getWalletClient().account };
  }

  /** Gives the function that lets the bundler go on. */
  async function pauseBundling() {
    await bundling.pause();
    onTestFinished(bundling.resume);
    return bundling.resume;
  }

  async function stop() {
    await bundling.pause();
    await server.stop();
    await stack.stop();
  }
  return { stack, server, settings, dollar, tokenPolicyId, createPolicy, newDevice, open, signIn, pauseBundling, stop };
}
