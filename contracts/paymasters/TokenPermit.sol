// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IERC20Permit} from "@openzeppelin/contracts/token/ERC20/extensions/IERC20Permit.sol";
import {LowLevelCall} from "@openzeppelin/contracts/utils/LowLevelCall.sol";

/// @notice An ERC-2612 permit for the calling contract: `value(32) ‖ deadline(32) ‖ signature`.
library TokenPermit {
    uint256 internal constant SIGNATURE_OFFSET = 64;

    /// @dev A failure is ignored: anyone who saw the permit may have submitted it, and the transfer that follows shows
    /// whether there is an allowance. A signature of other than 65 bytes goes to the `bytes` form of `permit`, which
    /// some tokens have for contract accounts.
    function submit(address token, address holder, bytes calldata permit) internal {
        (uint256 value, uint256 deadline) = abi.decode(permit, (uint256, uint256));
        bytes calldata signature = permit[SIGNATURE_OFFSET:];
        bytes memory data;
        if (signature.length == 65) {
            (bytes32 r, bytes32 s) = abi.decode(signature, (bytes32, bytes32));
            uint8 v = uint8(signature[64]);
            data = abi.encodeCall(IERC20Permit.permit, (holder, address(this), value, deadline, v, r, s));
        } else {
            data = abi.encodeWithSignature(
                "permit(address,address,uint256,uint256,bytes)", holder, address(this), value, deadline, signature
            );
        }
        LowLevelCall.callNoReturn(token, data);
    }
}
