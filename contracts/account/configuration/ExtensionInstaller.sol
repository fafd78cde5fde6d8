// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {MODULE_TYPE_FALLBACK} from "@openzeppelin/contracts/interfaces/draft-IERC7579.sol";

import {IAccountConfiguration} from "../../interfaces/IAccountConfiguration.sol";
import {HookConfig, ValidationConfig} from "../../interfaces/IERC6900Account.sol";
import {ExecutionManifest} from "../../interfaces/IERC6900Modules.sol";
import {IERC7484Registry} from "../../interfaces/IERC7484Registry.sol";
import {Extension, ExtensionKind, IExtensionSource} from "../../interfaces/IExtensionSource.sol";
import {IMortiseAccount} from "../../interfaces/IMortiseAccount.sol";
import {ModuleEntity, ModuleEntityLib} from "../../libraries/ModuleEntity.sol";
import {AccountStorage, Route, accountStorage} from "../state/AccountStorage.sol";
import {INSTALLED} from "../state/Grant.sol";
import {HAS_REGISTRY} from "../state/Settings.sol";
import {ConfiguratorBase} from "./ConfiguratorBase.sol";
import {Tables} from "./Tables.sol";

/// @notice Installs a listed module by its id, and sets the registry that must vouch for modules.
/// @dev Each install is a self-call to the ordinary function, so it meets that function's checks and hooks. Nothing is
/// recorded about the listing: an extension is installed exactly when its module is.
abstract contract ExtensionInstaller is IAccountConfiguration, ConfiguratorBase {
    function setRegistry(address registry, address[] calldata attesters, uint8 threshold)
        external
        onlyProxy
        nonReentrant
    {
        bool namesAttesters = attesters.length != 0 || threshold != 0;
        if ((registry != address(0) || namesAttesters) && registry.code.length == 0) revert NoCodeAt(registry);
        if (namesAttesters) IERC7484Registry(registry).trustAttesters(threshold, attesters);
        AccountStorage storage $ = accountStorage();
        $.registry = registry;
        $.settings = $.settings.withFlag(HAS_REGISTRY, registry != address(0));
        emit RegistrySet(registry);
    }

    function installExtension(address source, bytes32 id, bytes calldata data) external onlyProxy nonReentrantView {
        Extension memory extension = _read(source, id);
        IMortiseAccount self = IMortiseAccount(address(this));
        if (extension.kind == ExtensionKind.Handler) {
            _installHandler(extension, data);
        } else if (extension.kind == ExtensionKind.Validation) {
            _installValidation(extension, data);
        } else if (extension.kind == ExtensionKind.Execution) {
            self.installExecution(extension.module, abi.decode(extension.manifest, (ExecutionManifest)), data);
        } else if (extension.kind == ExtensionKind.AccountHook) {
            self.installHook(HookConfig.wrap(_config(extension)), data);
        } else {
            self.installModule(uint256(extension.kind) + 1, extension.module, data);
        }
        emit ExtensionInstalled(source, id, extension.module);
    }

    function uninstallExtension(address source, bytes32 id, bytes calldata data) external onlyProxy nonReentrantView {
        Extension memory extension = _read(source, id);
        IMortiseAccount self = IMortiseAccount(address(this));
        if (extension.kind == ExtensionKind.Handler) {
            _uninstallHandler(extension, data);
        } else if (extension.kind == ExtensionKind.Validation) {
            self.uninstallValidation(_entity(extension), data, new bytes[](0));
        } else if (extension.kind == ExtensionKind.Execution) {
            self.uninstallExecution(extension.module, abi.decode(extension.manifest, (ExecutionManifest)), data);
        } else if (extension.kind == ExtensionKind.AccountHook) {
            self.uninstallHook(HookConfig.wrap(_config(extension)), data);
        } else {
            self.uninstallModule(uint256(extension.kind) + 1, extension.module, data);
        }
        emit ExtensionUninstalled(source, id, extension.module);
    }

    function _installValidation(Extension memory extension, bytes calldata data) private {
        // `installValidation` would merge the listing into it.
        ModuleEntity validation = _entity(extension);
        if (accountStorage().validations[validation].has(INSTALLED)) revert ValidationAlreadyInstalled(validation);
        IMortiseAccount(address(this))
            .installValidation(ValidationConfig.wrap(_config(extension)), extension.selectors, data, new bytes[](0));
    }

    /// @dev The first selector is an ordinary install and the rest share its route, so the module is called once.
    function _installHandler(Extension memory extension, bytes calldata data) private {
        bytes4 first = extension.selectors[0];
        IMortiseAccount(address(this))
            .installModule(MODULE_TYPE_FALLBACK, extension.module, abi.encodePacked(first, extension.flags, data));
        Route memory route = accountStorage().routes[first];
        for (uint256 i = 1; i < extension.selectors.length; ++i) {
            Tables.addRoute(extension.selectors[i], route);
        }
    }

    function _uninstallHandler(Extension memory extension, bytes calldata data) private {
        for (uint256 i = 1; i < extension.selectors.length; ++i) {
            Route storage route = accountStorage().routes[extension.selectors[i]];
            if (route.module == extension.module && route.isErc7579) Tables.removeRoute(extension.selectors[i]);
        }
        IMortiseAccount(address(this))
            .uninstallModule(MODULE_TYPE_FALLBACK, extension.module, abi.encodePacked(extension.selectors[0], data));
    }

    function _read(address source, bytes32 id) private view returns (Extension memory) {
        if (source.code.length == 0) revert NoCodeAt(source);
        return IExtensionSource(source).getExtension(id);
    }

    function _entity(Extension memory extension) private pure returns (ModuleEntity) {
        return ModuleEntityLib.pack(extension.module, extension.entityId);
    }

    function _config(Extension memory extension) private pure returns (bytes25) {
        return bytes25(ModuleEntity.unwrap(_entity(extension))) | bytes25(uint200(extension.flags));
    }
}
