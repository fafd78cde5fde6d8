import { type Address, encodeDeployData, getCreate2Address, type Hex, zeroHash } from "viem";
import { entryPoint07Address, entryPoint08Address } from "viem/account-abstraction";
import type { Artifact } from "./artifacts";

const CREATE2_DEPLOYER = "0x4e59b44847b379578588920cA78FbF26c0B4956C";

export const ACCOUNT_VERSION = "1.0.0";
export const ENTRY_POINTS = { entryPoint: entryPoint07Address, entryPointV08: entryPoint08Address };

export interface Deployment {
  name: string;
  address: Address;
  salt: Hex;
  initCode: Hex;
}

/** Our contracts in the order that they deploy. script/MortiseDeployment.sol makes the same list. */
export function planDeployments(artifacts: Artifact[]): Deployment[] {
  const deployments: Deployment[] = [];

  function add(name: string, contractName: string, ...args: unknown[]): Address {
    const artifact = artifacts.find((candidate) => candidate.contractName === contractName);
    if (!artifact) throw new Error(`No artifact for ${contractName}. Run \`npm run build\`.`);
    const initCode = encodeDeployData({ abi: artifact.abi, bytecode: artifact.bytecode, args });
    const address = getCreate2Address({ from: CREATE2_DEPLOYER, salt: zeroHash, bytecode: initCode });
    deployments.push({ name, address, salt: zeroHash, initCode });
    return address;
  }

  const companions = [
    add("accountConfigurator", "AccountConfigurator"),
    add("erc6900Configurator", "Erc6900Configurator"),
    add("accountGateway", "AccountGateway"),
    add("accountLens", "AccountLens"),
  ];
  const account = add("account", "MortiseAccount", ENTRY_POINTS.entryPoint, false, companions);
  add("factory", "MortiseAccountFactory", account);
  const accountV08 = add("accountV08", "MortiseAccount", ENTRY_POINTS.entryPointV08, true, companions);
  add("factoryV08", "MortiseAccountFactory", accountV08);
  add("didRegistry", "DidRegistry");
  add("allowlist", "Allowlist");
  add("nativeTokenLimit", "NativeTokenLimit");
  add("paymasterGuard", "PaymasterGuard");
  add("timeRange", "TimeRange");
  add("paymasterFactory", "PaymasterFactory");
  add("nativeTransferRule", "NativeTransferRule");
  add("contractCallRule", "ContractCallRule");
  const priceFeed = add("priceFeed", "PriceFeed", add("oracleEntrypoint", "OracleEntrypoint"));
  const dca = add("dca", "DcaExtension", priceFeed);
  const mail = {
    dkimRegistry: add("dkimRegistry", "DkimRegistry"),
    dkimVerifier: add("dkimVerifier", "DkimVerifier"),
    zkEmailVerifier: add("zkEmailVerifier", "ZkEmailVerifier"),
  };
  add("subscriptionOracleFactory", "SubscriptionOracleFactory");
  const ownableValidator = add("ownableValidator", "OwnableValidator");
  const passkeyValidator = add("passkeyValidator", "PasskeyValidator");
  const socialRecovery = add("socialRecovery", "SocialRecoveryModule", ownableValidator, passkeyValidator);
  const withHandler = (name: string, contractName: string) => ({ ...mail, commandHandler: add(name, contractName) });
  const universal = withHandler("emailCommandHandler", "EmailRecoveryCommandHandler");
  const emailRecovery = add("emailRecovery", "EmailRecoveryModule", universal, ownableValidator, passkeyValidator);
  const accountHiding = withHandler("accountHidingCommandHandler", "AccountHidingRecoveryCommandHandler");
  add("accountHidingEmailRecovery", "EmailRecoveryModule", accountHiding, ownableValidator, passkeyValidator);
  add("safeEmailRecovery", "SafeEmailRecoveryModule", withHandler("safeCommandHandler", "SafeRecoveryCommandHandler"));
  const strategyModule = add("strategyModule", "StrategyModule", add("stopLoss", "StopLoss"));
  const requestModule = add("requestModule", "RequestModule");
  add("extensionRegistry", "ExtensionRegistry", {
    ownableValidator,
    passkeyValidator,
    singleSignerValidation: add("singleSignerValidation", "SingleSignerValidation"),
    ownershipHook: add("ownershipHook", "OwnershipHook"),
    sessionKeyValidator: add("sessionKeyValidator", "SessionKeyValidator", add("erc20Rule", "Erc20Rule")),
    socialRecovery,
    emailRecovery,
    strategyModule,
    requestModule,
    dca,
  });
  return deployments;
}
