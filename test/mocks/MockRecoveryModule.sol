// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IAccountRecovery} from "../../contracts/interfaces/IAccountRecovery.sol";
import {MockExecutor} from "./MockExecutor.sol";

/// @notice Asks for any recovery on anyone's word, so that any refusal is the account's own.
contract MockRecoveryModule is MockExecutor {
    bool public isRecoveryModule = true;

    function setClaim(bool claim) external {
        isRecoveryModule = claim;
    }

    function recover(address account, address newOwner, address validator, bytes calldata data) external {
        IAccountRecovery(account).recover(newOwner, validator, data);
    }
}
