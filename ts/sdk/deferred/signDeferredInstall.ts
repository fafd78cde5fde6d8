import { slice } from "viem";
import { getChainId, readContract } from "viem/actions";
import { mortiseAccountAbi as abi } from "../../bindings/abis.js";
import { getAccountReader } from "../account/getAccountReader.js";
import { getTime } from "../account/getTime.js";
import type { MortiseAccount } from "../account/toMortiseAccount.js";
import { packValidationInstall, type ValidationInstall } from "../erc6900/validations.js";
import { assertWholeNumber } from "../errors/assertions.js";
import { InvalidArgumentError } from "../errors/base.js";
import { type DeferredInstall, toTypedData } from "./deferredInstall.js";

export type SignDeferredInstallParameters = ValidationInstall & {
  /** The last second, since 1970, at which the install may happen. Defaults to a day from now. */
  deadline?: number | undefined;
};

const oneDay = 86_400;

/**
 * Lets a validation install itself in its first operation. It sends nothing, and the account need not be deployed.
 *
 * @param account Signs as the owner, or through a validator that is a root.
 * @example
 * const deferredInstall = await signDeferredInstall(account, { ...validator, isGlobal: true });
 */
export async function signDeferredInstall(
  account: MortiseAccount,
  parameters: SignDeferredInstallParameters,
): Promise<DeferredInstall> {
  const { client } = account;
  const install = packValidationInstall(parameters);
  const validation = slice(install.config, 0, 24);
  const { reader } = await getAccountReader(account);
  const [chainId, { now }, nonce, { validations }] = await Promise.all([
    client.chain?.id ?? getChainId(client),
    getTime(client),
    readContract(client, { ...reader, abi, functionName: "getDeferredInstallNonce", args: [validation] }),
    readContract(client, { ...reader, abi, functionName: "getConfiguration" }),
  ]);
  if (validations.some((installed) => installed.validation === validation.toLowerCase())) {
    throw new InvalidArgumentError(
      "entityId",
      "names a validation that is installed, so the install would be ignored.",
    );
  }

  const { deadline = now + oneDay } = parameters;
  assertWholeNumber("deadline", deadline, 48);
  if (deadline <= now) throw new InvalidArgumentError("deadline", `is ${deadline}, which has passed.`);

  const unsigned = { ...install, account: account.address, chainId, nonce, deadline };
  return { ...unsigned, signature: await account.signAsRoot(toTypedData(unsigned)) };
}
