// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Vm} from "forge-std/Vm.sol";

/// @notice Reads the real-world samples that lie beside the repository.
library SharedData {
    /// @dev Skips the calling test if the file is absent.
    function read(Vm vm, string memory name) internal returns (string memory) {
        string memory path = string.concat("../shared/data/", name);
        bool present;
        // Forge cannot resolve its permission for a folder that does not exist, and then `exists` reverts.
        try vm.exists(path) returns (bool found) {
            present = found;
        } catch {}
        vm.skip(!present, string.concat(path, " is absent"));
        return vm.readFile(path);
    }
}
