// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {CommonBase} from "forge-std/Base.sol";
import {VmSafe} from "forge-std/Vm.sol";

/// @notice Deploys whatever part of Mortise a chain lacks. Scripts and tests both use it.
/// @dev scripts/bindings/deployments.ts makes the same list for TypeScript.
abstract contract MortiseDeployment is CommonBase {
    struct Contracts {
        address entryPoint;
        address entryPointV08;
        address accountConfigurator;
        address erc6900Configurator;
        address accountGateway;
        address accountLens;
        address account;
        address factory;
        address accountV08;
        address factoryV08;
        address didRegistry;
        address allowlist;
        address nativeTokenLimit;
        address paymasterGuard;
        address timeRange;
        address paymasterFactory;
        address ownableValidator;
        address passkeyValidator;
        address singleSignerValidation;
        address ownershipHook;
        address sessionKeyValidator;
        address erc20Rule;
        address nativeTransferRule;
        address contractCallRule;
        address zkEmailVerifier;
        address subscriptionOracleFactory;
        address socialRecovery;
        address dkimRegistry;
        address dkimVerifier;
        address emailCommandHandler;
        address safeCommandHandler;
        address accountHidingCommandHandler;
        address emailRecovery;
        address accountHidingEmailRecovery;
        address safeEmailRecovery;
        address stopLoss;
        address strategyModule;
        address oracleEntrypoint;
        address priceFeed;
        address dca;
        address requestModule;
        address extensionRegistry;
    }

    // These give the EntryPoints their well-known addresses.
    bytes32 private constant ENTRY_POINT_V07_SALT = 0x90d8084deab30c2a37c45e8d47f49f2f7965183cb6990a98943ef94940681de3;
    bytes32 private constant ENTRY_POINT_V08_SALT = 0x0a59dbff790c23c976a548690c27297883cc66b4c67024f9117b0238995e35e9;

    error Create2DeployerMissing(address deployer);
    error DeploymentFailed(string name);

    function _deployAll() internal returns (Contracts memory c) {
        c.entryPoint = _deployEntryPoint("account-abstraction-v07", ENTRY_POINT_V07_SALT);
        c.entryPointV08 = _deployEntryPoint("@account-abstraction/contracts", ENTRY_POINT_V08_SALT);

        c.accountConfigurator = _deploy("AccountConfigurator", "");
        c.erc6900Configurator = _deploy("Erc6900Configurator", "");
        c.accountGateway = _deploy("AccountGateway", "");
        c.accountLens = _deploy("AccountLens", "");
        bytes memory companions =
            abi.encode(c.accountConfigurator, c.erc6900Configurator, c.accountGateway, c.accountLens);
        c.account = _deploy("MortiseAccount", bytes.concat(abi.encode(c.entryPoint, false), companions));
        c.factory = _deploy("MortiseAccountFactory", abi.encode(c.account));
        c.accountV08 = _deploy("MortiseAccount", bytes.concat(abi.encode(c.entryPointV08, true), companions));
        c.factoryV08 = _deploy("MortiseAccountFactory", abi.encode(c.accountV08));
        c.didRegistry = _deploy("DidRegistry", "");
        c.allowlist = _deploy("Allowlist", "");
        c.nativeTokenLimit = _deploy("NativeTokenLimit", "");
        c.paymasterGuard = _deploy("PaymasterGuard", "");
        c.timeRange = _deploy("TimeRange", "");
        c.paymasterFactory = _deploy("PaymasterFactory", "");
        _deployExtensions(c);
    }

    /// @dev Fills in the registry and the modules that it lists, with their parts and variants, and the oracles.
    function _deployExtensions(Contracts memory c) internal {
        c.ownableValidator = _deploy("OwnableValidator", "");
        c.passkeyValidator = _deploy("PasskeyValidator", "");
        c.singleSignerValidation = _deploy("SingleSignerValidation", "");
        c.ownershipHook = _deploy("OwnershipHook", "");
        c.erc20Rule = _deploy("Erc20Rule", "");
        c.sessionKeyValidator = _deploy("SessionKeyValidator", abi.encode(c.erc20Rule));
        c.nativeTransferRule = _deploy("NativeTransferRule", "");
        c.contractCallRule = _deploy("ContractCallRule", "");
        c.socialRecovery = _deploy("SocialRecoveryModule", abi.encode(c.ownableValidator, c.passkeyValidator));
        c.subscriptionOracleFactory = _deploy("SubscriptionOracleFactory", "");
        c.dkimRegistry = _deploy("DkimRegistry", "");
        c.dkimVerifier = _deploy("DkimVerifier", "");
        c.zkEmailVerifier = _deploy("ZkEmailVerifier", "");
        _deployEmailRecovery(c);
        c.oracleEntrypoint = _deploy("OracleEntrypoint", "");
        c.priceFeed = _deploy("PriceFeed", abi.encode(c.oracleEntrypoint));
        c.dca = _deploy("DcaExtension", abi.encode(c.priceFeed));
        c.stopLoss = _deploy("StopLoss", "");
        c.strategyModule = _deploy("StrategyModule", abi.encode(c.stopLoss));
        c.requestModule = _deploy("RequestModule", "");
        // The fields of `FoundingModules`.
        address[10] memory modules = [
            c.ownableValidator,
            c.passkeyValidator,
            c.singleSignerValidation,
            c.ownershipHook,
            c.sessionKeyValidator,
            c.socialRecovery,
            c.emailRecovery,
            c.strategyModule,
            c.requestModule,
            c.dca
        ];
        c.extensionRegistry = _deploy("ExtensionRegistry", abi.encode(modules));
    }

    /// @dev The key is `MORTISE_DEPLOYER_KEY` if that is set, and otherwise the one given to forge.
    function _startBroadcast() internal {
        if (vm.isContext(VmSafe.ForgeContext.ScriptBroadcast)) _makeRoomOnAnvil();
        if (vm.envExists("MORTISE_DEPLOYER_KEY")) vm.startBroadcast(uint256(vm.envBytes32("MORTISE_DEPLOYER_KEY")));
        else vm.startBroadcast();
    }

    function _deploy(string memory name, bytes memory arguments) internal returns (address) {
        return _create2(name, 0, bytes.concat(vm.getCode(string.concat(name, ".sol:", name)), arguments));
    }

    function _packagedBytecode(string memory package, string memory name) internal view returns (bytes memory) {
        string memory artifact = vm.readFile(string.concat("node_modules/", package, "/artifacts/", name, ".json"));
        return vm.parseJsonBytes(artifact, ".bytecode");
    }

    function _deployEmailRecovery(Contracts memory c) private {
        c.emailCommandHandler = _deploy("EmailRecoveryCommandHandler", "");
        c.safeCommandHandler = _deploy("SafeRecoveryCommandHandler", "");
        c.accountHidingCommandHandler = _deploy("AccountHidingRecoveryCommandHandler", "");
        bytes memory mail = abi.encode(c.dkimVerifier, c.zkEmailVerifier, c.dkimRegistry);
        bytes memory validators = abi.encode(c.ownableValidator, c.passkeyValidator);
        c.emailRecovery =
            _deploy("EmailRecoveryModule", bytes.concat(mail, abi.encode(c.emailCommandHandler), validators));
        c.accountHidingEmailRecovery =
            _deploy("EmailRecoveryModule", bytes.concat(mail, abi.encode(c.accountHidingCommandHandler), validators));
        c.safeEmailRecovery = _deploy("SafeEmailRecoveryModule", bytes.concat(mail, abi.encode(c.safeCommandHandler)));
    }

    /// @dev Forge sends every transaction at once, and anvil never mines those that the last block had no room for.
    function _makeRoomOnAnvil() private {
        if (block.gaslimit >= 200_000_000) return;
        try vm.rpc("web3_clientVersion", "[]") returns (bytes memory client) {
            if (vm.contains(string(client), "anvil")) vm.rpc("evm_setBlockGasLimit", "[200000000]");
        } catch {}
    }

    function _deployEntryPoint(string memory package, bytes32 salt) private returns (address) {
        return _create2("EntryPoint", salt, _packagedBytecode(package, "EntryPoint"));
    }

    function _create2(string memory name, bytes32 salt, bytes memory initCode) private returns (address deployed) {
        deployed = vm.computeCreate2Address(salt, keccak256(initCode), CREATE2_FACTORY);
        if (deployed.code.length != 0) return deployed;
        if (CREATE2_FACTORY.code.length == 0) revert Create2DeployerMissing(CREATE2_FACTORY);
        (bool success,) = CREATE2_FACTORY.call(bytes.concat(salt, initCode));
        if (!success || deployed.code.length == 0) revert DeploymentFailed(name);
    }
}
