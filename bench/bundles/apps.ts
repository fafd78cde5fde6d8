/** What any app with a smart account takes from viem: a key, a client for the chain and one for the bundler. */
const toApp = (imports: string, account: string) => `${imports}
import { createPublicClient, http } from "viem";
import { createBundlerClient } from "viem/account-abstraction";
import { privateKeyToAccount } from "viem/accounts";

const client = createPublicClient({ transport: http(location.origin) });
const bundler = createBundlerClient({ client, transport: http(location.origin) });
const owner = privateKeyToAccount(localStorage.key);
const account = await ${account}({ client, owner });
console.log(await bundler.sendUserOperation({ account, calls: [] }));
`;

/** The baseline gets its account from outside the bundle, so that it pays for no rival's. */
export const viemAlone = toApp("", "globalThis.toAccount");
export const withMortise = toApp('import { toMortiseAccount } from "mortise";', "toMortiseAccount");
