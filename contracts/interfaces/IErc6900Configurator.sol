// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {ModuleEntity} from "../libraries/ModuleEntity.sol";
import {HookConfig, IERC6900Configuration} from "./IERC6900Account.sol";

/// @notice ERC-6900's configuration functions, and those that Mortise adds in the same terms.
interface IErc6900Configurator is IERC6900Configuration {
    event HookInstalled(HookConfig hook);
    event HookUninstalled(HookConfig hook);
    event DeferredInstallCancelled(ModuleEntity indexed validation, uint32 nonce);

    /// @notice Installs an ERC-6900 hook around every execution or, with flag 0x01, every validation. Root only.
    /// @dev A validation hook runs before. With flag 0x02 it is an `IPostValidationHook` and runs after instead; with
    /// 0x06, both. It gets the whole signature, not a segment.
    function installHook(HookConfig hook, bytes calldata installData) external;

    /// @notice Root only. It always calls `onUninstall`, which may refuse.
    function uninstallHook(HookConfig hook, bytes calldata uninstallData) external;

    /// @notice Voids every deferred install that has been signed so far for a validation that is not installed.
    function cancelDeferredInstall(ModuleEntity validation) external;
}
